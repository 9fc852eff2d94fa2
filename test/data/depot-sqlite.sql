create table clients (org integer not null, no integer not null, name char(6), rating text, vip smallint, meta text, primary key (org, no));
create table orders (
  id integer not null unique,
  org integer not null,
  no integer not null,
  client_no integer,
  region text,
  rating text,
  level text,
  paid integer,
  placed bigint,
  shipped bigint,
  weight real,
  score real,
  code char(6),
  uid blob,
  meta text,
  attrs text,
  primary key (org, no)
);
create table order_lines (id integer not null, org integer not null, order_no integer not null, product integer not null, quantity integer);
create table labels (org integer not null, no integer not null, name text not null, primary key (org, no));
create table order_labels (org integer not null, order_no integer not null, label_org integer not null, label_no integer not null);
