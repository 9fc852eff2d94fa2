create schema care;
create type care.grade as enum ('junior doctor', 'SENIOR');
create table care.doctors (
  doctor_id integer primary key,
  name varchar(40) not null,
  grade care.grade not null,
  past care.grade[],
  room smallint,
  badge char(4),
  fee money,
  starts time(0),
  shifts timestamp(3)[],
  notes_json jsonb,
  photo bytea,
  words tsvector
);
create table "Desk" (
  label text unique,
  floor integer not null,
  place integer not null,
  doctor_id integer not null unique references care.doctors,
  unique (floor, place)
);
create table "Ward" (code uuid primary key);
create table care."_DoctorToWard" ("A" integer not null references care.doctors, "B" uuid not null references "Ward", primary key ("A", "B"));
create table care._cover ("A" integer not null references care.doctors, "B" integer not null references care.doctors, primary key ("A", "B"));
create view roster as select name, (select count(*) from care."_DoctorToWard" where "A" = doctor_id) as wards from care.doctors;
