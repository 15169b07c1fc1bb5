import { isDeepStrictEqual } from "node:util";
import { byName, type Snapshot, type ViewDefinition } from "../../snapshot/index.js";
import { neededFirst } from "../../util/collections.js";

type Named = { readonly name: string } & Readonly<Record<string, unknown>>;

/** The lists whose items are merged one by one, by name. Any other value is taken whole. */
const LISTS = [
  "enums",
  "types",
  "fields",
  "tables",
  "views",
  "columns",
  "indexes",
  "checks",
  "foreignKeys",
];

/** `ours`, with the changes that lead from `base` to `theirs`. Conflicts are found elsewhere. */
export function merge(base: Snapshot, ours: Snapshot, theirs: Snapshot): Snapshot {
  const merged = mergeRecords({ ...base }, { ...ours }, { ...theirs }) as unknown as Snapshot;
  return {
    ...merged,
    // One branch may have dropped the last use of a type that the other begins to use.
    types: [...byName([...ours.types, ...theirs.types, ...merged.types]).values()],
    // A backfill has done its work, and may read a column that the other branch has dropped.
    tables: merged.tables.map((table) => ({
      ...table,
      columns: table.columns.map(({ backfill: _, ...column }) => column),
    })),
    views: readersLast(merged.views),
  };
}

function mergeRecords(
  base: Readonly<Record<string, unknown>>,
  ours: Readonly<Record<string, unknown>>,
  theirs: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const merged = { ...ours };
  for (const key of new Set([...Object.keys(base), ...Object.keys(theirs)])) {
    if (isDeepStrictEqual(base[key], theirs[key])) continue;
    const lists = [base[key], ours[key], theirs[key]];
    const byItem = LISTS.includes(key) && lists.every(isNamedList);
    merged[key] = byItem ? mergeLists(...(lists as [Named[], Named[], Named[]])) : theirs[key];
  }
  return merged;
}

/** A foreign key's `columns` are only names. */
function isNamedList(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === "object");
}

function mergeLists(base: Named[], ours: Named[], theirs: Named[]): unknown[] {
  const [inBase, inOurs, inTheirs] = [byName(base), byName(ours), byName(theirs)];
  return [
    ...ours.flatMap((item) => {
      const [old, other] = [inBase.get(item.name), inTheirs.get(item.name)];
      if (!old) return item;
      return other ? mergeRecords(old, item, other) : [];
    }),
    ...theirs.filter(({ name }) => !inBase.has(name) && !inOurs.has(name)),
  ];
}

function readersLast(views: readonly ViewDefinition[]): ViewDefinition[] {
  const named = byName(views);
  return neededFirst([...named.values()], ({ reads }) =>
    reads.flatMap((name) => named.get(name) ?? []),
  );
}
