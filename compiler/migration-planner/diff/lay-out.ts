import type { Matching, TablePair } from "../../changes/match.js";
import { byName, named, type Snapshot, type Table } from "../../snapshot/index.js";

/** The same pairs, between the snapshots as one target holds them. */
export function layOut(matching: Matching, layout: (snapshot: Snapshot) => Snapshot): Matching {
  const [before, after] = [layout(matching.before), layout(matching.after)];
  const [earlier, later] = [byName(before.tables), byName(after.tables)];
  const { pairs, dropped, added } = matching.tables;
  return {
    ...matching,
    before,
    after,
    tables: {
      pairs: pairs.map((pair) =>
        layPair(pair, earlier.get(pair.before.name)!, later.get(pair.after.name)!),
      ),
      dropped: dropped.map(({ name }) => earlier.get(name)!),
      added: added.map(({ name }) => later.get(name)!),
    },
  };
}

function layPair({ columns }: TablePair, before: Table, after: Table): TablePair {
  return {
    before,
    after,
    columns: {
      pairs: columns.pairs.map((pair) => ({
        before: named(before.columns, pair.before.name),
        after: named(after.columns, pair.after.name),
      })),
      dropped: columns.dropped.map(({ name }) => named(before.columns, name)),
      added: columns.added.map(({ name }) => named(after.columns, name)),
    },
  };
}
