const WRAPPED =
  /^WITH ["`]?dsm_native["`]? ?\((.*?)\) AS \((.*)\)\s*SELECT (.*?)\s+FROM ["`]?dsm_native["`]?$/is;

/**
 * The text of a `native` view as it was written, less the query that names its columns. A database
 * may have spelled that query's `*` out.
 */
export function nativeText(sql: string): string {
  const [, columns = "", text = sql, selected = ""] = WRAPPED.exec(sql) ?? [];
  const plain = (list: string): string =>
    list.replace(/`dsm_native`\.(?:`[^`]*`)+ AS |dsm_native\./g, "").replace(/\s+/g, " ");
  return selected === "*" || plain(selected) === plain(columns) ? text.trim() : sql;
}

/**
 * The same, but only where the text is as MySQL prints one, and gives its columns those names
 * itself. Around it, the query would cost the view its order, and other programs their writes.
 */
export function unwrapped(sql: string): string {
  const names = WRAPPED.exec(sql)?.[1]?.match(/(?:`[^`]*`)+/g) ?? [];
  const text = nativeText(sql);
  const aliases = outermost(text).match(/(?<= AS )(?:`[^`]*`)+/g) ?? [];
  return names.length > 0 && names.join() === aliases.join() ? text : sql;
}

/** Without its strings, and without what is in parentheses. */
function outermost(sql: string): string {
  let depth = 0;
  return (sql.match(/`[^`]*`|'(?:[^'\\]|\\[^])*'|[^]/g) ?? [])
    .filter((part) => {
      if (part === "(") depth++;
      if (part === ")") depth--;
      return depth === 0 && !part.startsWith("'");
    })
    .join("");
}
