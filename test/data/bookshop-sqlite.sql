create table authors (id integer primary key, name text not null, country text, mentor_id integer);
create table books (
  id integer primary key,
  isbn text,
  title text not null,
  subtitle text,
  status text not null,
  format text,
  price decimal,
  rating real,
  sales bigint,
  in_stock boolean,
  release_date datetime,
  release_time datetime,
  created_at datetime not null,
  updated_at datetime,
  details text,
  author_id integer
);
create table reviews (id integer primary key, book_id integer not null, stars integer, verified boolean not null);
create table genres (id integer primary key, name text not null);
create table _BookToGenre (A integer not null, B integer not null, primary key (A, B));
