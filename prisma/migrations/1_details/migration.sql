alter table books add column details jsonb;
