// A prepared statement keeps the types of its parameters when a migration changes their columns.
// Most such changes make it fail. Between timestamp and timestamptz the server converts instead, in
// the session's zone, and so shifts each instant. A witness is a prepared query of the same tables'
// instants: describing it, in the same round trip, fails once one of them has another type.
import type { Statement } from "../../contracts/connection.js";

/** Takes the names of tables. Its one value is null in UTC, where no instant would shift. */
export const WITNESS_SQL = `select 'select ' || pg_catalog.string_agg(
    pg_catalog.format('(select %I from %s)', attname, attrelid::pg_catalog.regclass), ', ')
  from pg_catalog.unnest($1::text[]) as given
  join pg_catalog.pg_attribute on attrelid = pg_catalog.to_regclass(pg_catalog.quote_ident(given))
  join pg_catalog.pg_type as whole on whole.oid = atttypid
  left join pg_catalog.pg_type as item on item.oid = whole.typelem
  where 'D' in (whole.typcategory, item.typcategory)
    and pg_catalog.current_setting('TimeZone') !~* '^(etc/)?(utc|gmt)$'`;

export function tablesOf({ reads = [], write }: Statement): readonly string[] {
  return write ? [...new Set([write.table, ...reads])] : reads;
}

/** By the last characters of an instant, or of an array of them. A wrong yes does no harm. */
export function mayHoldInstant(values: readonly unknown[]): boolean {
  return values.some(
    (value) => typeof value === "string" && (value.endsWith("Z") || value.endsWith('Z"}')),
  );
}
