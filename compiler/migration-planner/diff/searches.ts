import { isDeepStrictEqual } from "node:util";
import type { Changes, TableChanges, TableSearch } from "../../changes/changes.js";
import type { Matching } from "../../changes/match.js";
import { named, type Table } from "../../snapshot/index.js";

/** A full-text index is made anew from the rows whenever anything that it covers changes. */
export function diffSearches(
  tables: readonly TableChanges[],
  matching: Matching,
): Changes["searches"] {
  const stale = tables.filter(outdatesSearch);
  return {
    dropped: [...matching.tables.dropped, ...stale.map((t) => t.original)].flatMap(searchOf),
    added: [...matching.tables.added, ...stale.map((t) => t.after)].flatMap(searchOf),
  };
}

function outdatesSearch(table: TableChanges): boolean {
  const { original, after } = table;
  if (!after.search) return original.search !== undefined;
  const changed = [
    ...table.renamedColumns.map(({ to }) => to),
    ...table.addedColumns.map(({ name }) => name),
    ...table.fills.map(({ column }) => column.name),
    ...table.keptColumns.filter((c) => c.aspects.includes("type")).map((c) => c.after.name),
  ];
  const filled = table.fills.length > 0;
  const isStale = (name: string): boolean =>
    changed.includes(name) || (filled && named(after.columns, name).computed !== undefined);
  return (
    !isDeepStrictEqual(searchOf(original), searchOf(after)) ||
    [...after.search.columns, ...after.search.key].some(isStale)
  );
}

function searchOf({ name, search }: Table): TableSearch[] {
  return search ? [{ table: name, search }] : [];
}
