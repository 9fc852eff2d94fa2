create type rating as enum ('R', 'PG-13', 'general audience');
create type level as enum ('0', '1', '2');
create table clients (org integer, no integer, name char(6) collate "C", rating rating, vip smallint, meta jsonb, primary key (org, no));
create table orders (
  id integer not null unique,
  org integer,
  no integer,
  client_no integer,
  region text collate "C",
  rating rating,
  level level,
  paid integer,
  placed bigint,
  shipped bigint,
  weight real,
  score double precision,
  code char(6) collate "C",
  uid bytea,
  ratings rating[],
  flags integer[],
  weights real[],
  codes char(6)[],
  uids bytea[],
  serials bigint[],
  meta jsonb,
  attrs json,
  primary key (org, no)
);
create table order_lines (id integer not null, org integer not null, order_no integer not null, product integer not null, quantity integer);
create table labels (org integer, no integer, name text collate "C" not null, primary key (org, no));
create table order_labels (org integer not null, order_no integer not null, label_org integer not null, label_no integer not null);
