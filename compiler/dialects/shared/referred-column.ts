import type { Catalog, CatalogColumn, CatalogTable } from "../../contracts/catalog.js";

export interface PlacedColumn {
  readonly table: CatalogTable;
  readonly column: CatalogColumn;
}

/**
 * The column that another takes its values from, at the end of a chain of foreign keys between
 * columns of one declared type. Where rows choose a field's type, both ends need the same choice.
 */
export function referredColumn({ tables }: Catalog, start: PlacedColumn): PlacedColumn | undefined {
  const chain = [start];
  for (const { table: from, column: own } of chain) {
    const key = from.foreignKeys.find(({ columns }) => columns.includes(own.name));
    const name = key?.targetColumns[key.columns.indexOf(own.name)];
    const table = tables.find((each) => each.name === key?.table);
    const column = table?.columns.find((each) => each.name === name);
    if (!table || column?.type.toLowerCase() !== own.type.toLowerCase()) break;
    if (!chain.some((link) => link.column === column)) chain.push({ table, column });
  }
  return chain.slice(1).at(-1);
}
