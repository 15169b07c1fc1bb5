const WRAPPED =
  /^WITH "?dsm_native"? ?\((.*?)\) AS \(\n(.*)\n\s*\)\s+SELECT (.*?)\s+FROM "?dsm_native"?$/s;

/**
 * The text of a `native` view as it was written, less the query that names its columns. A database
 * may have spelled that query's `*` out.
 */
export function nativeText(sql: string): string {
  const [, columns = "", text = sql, selected = ""] = WRAPPED.exec(sql) ?? [];
  const plain = (list: string): string => list.replaceAll("dsm_native.", "").replace(/\s+/g, " ");
  return selected === "*" || plain(selected) === plain(columns) ? text.trim() : sql;
}
