/**
 * SQL that creates a nondeterministic collation named `folded` on Postgres. Only ICU has real ones, so a
 * build without ICU, such as conda-forge's Postgres 14, gets a copy of an ordinary collation that is marked as one.
 */
export const CREATE_FOLDED_COLLATION = `do $$ begin
  create collation folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
exception when feature_not_supported then
  create collation plain (locale = 'C.UTF-8');
  insert into pg_collation
    select (jsonb_populate_record(c, '{"oid": 999999, "collname": "folded", "collisdeterministic": false}')).*
    from pg_collation c where collname = 'plain';
end $$`
