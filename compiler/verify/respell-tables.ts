import type { Catalog } from "../contracts/catalog.js";

/** `found`, with each table and view named in the case that `expected` has for it. */
export function respellTables(
  found: Catalog,
  expected: Pick<Catalog, "tables" | "views">,
): Catalog {
  const spellings = new Map(
    [...expected.tables, ...expected.views].map(({ name }) => [name.toLowerCase(), name]),
  );
  const respelt = (name: string): string => spellings.get(name.toLowerCase()) ?? name;
  return {
    ...found,
    tables: found.tables.map((table) => ({
      ...table,
      name: respelt(table.name),
      foreignKeys: table.foreignKeys.map((key) => ({ ...key, table: respelt(key.table) })),
    })),
    views: found.views.map((view) => ({ ...view, name: respelt(view.name) })),
  };
}
