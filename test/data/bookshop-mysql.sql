create table authors (id int primary key, name varchar(191) not null, country varchar(191), mentor_id int);
create table books (
  id int primary key,
  isbn char(36),
  title varchar(191) not null,
  subtitle varchar(191),
  status varchar(191) not null,
  format enum('paperback', 'hardcover', 'ebook'),
  price decimal(22, 2),
  rating double,
  sales bigint,
  in_stock boolean,
  release_date date,
  release_time time(6),
  created_at datetime(6) not null,
  updated_at datetime(6),
  details json,
  author_id int
);
create table reviews (id int primary key, book_id int not null, stars int, verified boolean not null);
create table genres (id int primary key, name varchar(191) not null);
create table _BookToGenre (A int not null, B int not null, primary key (A, B));
