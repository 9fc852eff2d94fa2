-- Text is collated "C" so that its order is the same on every server, and in memory.
create type format as enum ('paperback', 'hardcover', 'ebook');

create table authors (
  id integer primary key,
  name text collate "C" not null,
  country text collate "C",
  mentor_id integer references authors
);

create table books (
  id integer primary key,
  isbn uuid,
  title text collate "C" not null,
  subtitle text collate "C",
  status text collate "C" not null,
  format format,
  price numeric(22, 2),
  rating double precision,
  sales bigint,
  in_stock boolean,
  release_date date,
  release_time time(6),
  created_at timestamptz(6) not null,
  updated_at timestamp(6),
  tags text[],
  author_id integer references authors
);

create table reviews (
  id integer primary key,
  book_id integer not null references books,
  stars integer,
  verified boolean not null
);

create table genres (
  id integer primary key,
  name text collate "C" not null
);

create table "_BookToGenre" (
  "A" integer not null references books on delete cascade on update cascade,
  "B" integer not null references genres on delete cascade on update cascade,
  constraint "_BookToGenre_AB_pkey" primary key ("A", "B")
);

create index authors_mentor_id_idx on authors (mentor_id);
create index books_author_id_idx on books (author_id);
create index reviews_book_id_idx on reviews (book_id);
create index "_BookToGenre_B_index" on "_BookToGenre" ("B");
