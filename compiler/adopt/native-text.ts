const WRAPPED = /^WITH "dsm_native" \(.*?"\) AS \(\n(.*)\n\)\nSELECT \* FROM "dsm_native"$/s;

/** The text of a `native` view as it was written, less the query that names its columns. */
export function nativeText(sql: string): string {
  return WRAPPED.exec(sql)?.[1] ?? sql;
}
