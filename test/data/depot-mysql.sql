create table clients (org int, no int, name char(6), rating enum('R', 'PG-13', 'general audience'), vip smallint, meta json, primary key (org, no));
create table orders (
  id int not null unique,
  org int,
  no int,
  client_no int,
  region varchar(191),
  rating enum('R', 'PG-13', 'general audience'),
  level enum('0', '1', '2'),
  paid int,
  placed bigint,
  shipped bigint,
  weight float,
  score double,
  code char(6),
  uid binary(16),
  meta json,
  attrs json,
  primary key (org, no)
);
create table order_lines (id int not null, org int not null, order_no int not null, product int not null, quantity int);
create table labels (org int, no int, name varchar(191) not null, primary key (org, no));
create table order_labels (org int not null, order_no int not null, label_org int not null, label_no int not null);
