create table customers (
  id integer primary key,
  name text not null,
  country text not null
);

create table orders (
  id integer primary key,
  customer_id integer not null references customers,
  status text not null,
  channel text not null,
  placed_at timestamptz not null,
  shipped_at timestamptz
);

create table order_lines (
  id integer primary key,
  order_id integer not null references orders,
  book_id integer not null references books,
  quantity integer not null,
  unit_price numeric(10, 2) not null
);

create index orders_placed_at_idx on orders (placed_at);
create index order_lines_order_id_idx on order_lines (order_id);
