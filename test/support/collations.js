/**
 * SQL that creates a nondeterministic collation named `folded` on Postgres. Only ICU has real ones, so a
 * build without ICU, such as conda-forge's Postgres 14, gets an ordinary collation that is marked as one.
 */
export const CREATE_FOLDED_COLLATION = `do $$ begin
  create collation folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
exception when feature_not_supported then
  create collation folded (locale = 'C.UTF-8');
  update pg_collation set collisdeterministic = false where collname = 'folded';
end $$`
