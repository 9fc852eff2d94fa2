-- The rows behind the responses in the guides. The bookshop's own tables come from prisma/migrations.
insert into authors (id, name) values (1, 'Ada Marsh'), (2, 'Ben Okafor');

insert into books (id, title, status, format, price, author_id, created_at, details) values
  (1, 'Night Trains', 'published', 'paperback', 8.50, 1, '2024-01-10Z', '{"language": "en", "pages": 320, "awards": ["Booker"]}'),
  (2, 'Salt and Stone', 'published', 'paperback', 6.00, 2, '2024-02-10Z', '{"language": "fr", "pages": 96}'),
  (3, 'The Night Garden', 'published', 'hardcover', 24.00, 1, '2024-03-10Z', '{"language": "en", "pages": 410}'),
  (4, 'Winter Maps', 'draft', 'ebook', null, null, '2024-04-10Z', null);

insert into reviews (id, book_id, stars, verified) values (1, 1, 5, true), (2, 2, 5, false), (3, 2, 3, true);

insert into genres (id, name) values (1, 'Travel'), (2, 'Poetry');
create table book_genres (book_id integer, genre_id integer);
insert into book_genres values (1, 1), (2, 2);

create table invoices (id integer primary key, status text not null, org_id integer not null);
insert into invoices values (1, 'sent', 1), (2, 'draft', 1), (3, 'sent', 2);

create table notes (invoice_id integer not null, body text not null, deleted_at timestamptz);
insert into notes values (1, 'Asked for a refund', null), (2, 'No refund', '2024-05-01Z');

create table articles (id integer primary key, title text not null, published_at timestamptz not null, archived boolean not null);
insert into articles values
  (1, 'Hello', '2024-01-05Z', false),
  (2, 'Spring list', '2024-03-01Z', false),
  (3, 'Old prices', '2024-03-20Z', true),
  (4, 'Summer list', '2024-06-01Z', false),
  (5, 'Opening hours', '2024-07-01Z', false);

create table article_tags (article_id integer not null, tag_id integer not null);
insert into article_tags values (1, 1), (2, 1), (2, 2), (3, 2), (4, 2);

create table orders (id integer primary key, customer text not null);
insert into orders values (1, 'Eastern Traders'), (2, 'Bon Appetit'), (3, 'du Monde');

create table order_lines (order_id integer not null, unit_price numeric not null, quantity integer not null, discount numeric not null);
insert into order_lines values (1, 14, 12, 0), (1, 9.8, 10, 0), (2, 18.6, 1, 0), (3, 16.8, 10, 0.15);
