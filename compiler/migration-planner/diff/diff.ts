import type { Changes } from "../../changes/changes.js";
import type { Matching, TablePair } from "../../changes/match.js";
import type { Pair } from "../../changes/pair-up.js";
import type { Dialect } from "../../contracts/dialect.js";
import { enumsOf } from "../../snapshot/index.js";
import { align, newNames } from "./align.js";
import { diffColumns, type DiffContext } from "./columns.js";
import { diffConstraints, diffForeignKeys, type TableDiff } from "./constraints.js";
import { diffEnums } from "./enums.js";
import { fillsOf } from "./fills.js";
import { layOut } from "./lay-out.js";
import { diffSearches } from "./searches.js";
import { diffViews } from "./views.js";

/**
 * Renames are applied first and the rest is compared as usual, so a rename hides no other change.
 * What is compared is the target's own SQL: a change that it cannot see is no change.
 */
export function diff(portable: Matching, dialect: Dialect, undoing = false): Changes {
  const matching = dialect.layout ? layOut(portable, dialect.layout) : portable;
  const { after } = matching;
  const names = newNames(matching.tables.pairs);
  const enums = diffEnums(matching, dialect);
  const aligned = affectedTables(matching).map((pair) => ({
    pair,
    table: align(pair.before, names),
  }));
  const before = { ...matching.before, enums: enums.aligned };
  const context: DiffContext = { dialect, matching, before, after, enums: enums.changes };

  const diffs = new Map<string, TableDiff>();
  for (const { pair, table } of aligned) {
    const tables = { before: table, after: pair.after };
    const columns = diffColumns(pair, table, context);
    diffs.set(table.name, {
      ...tables,
      original: pair.before,
      ...columns,
      fills: fillsOf(columns, { table: pair.after, enums: enumsOf(after), undoing }),
      ...diffConstraints(tables, columns, context),
    });
  }
  const tables = [...diffs.values()].map((table) => ({
    ...table,
    foreignKeys: diffForeignKeys(table, diffs, context),
  }));
  return {
    before,
    after,
    laidOut: dialect.layout !== undefined,
    enums: enums.changes,
    droppedTables: matching.tables.dropped,
    addedTables: matching.tables.added,
    tables,
    searches: diffSearches(tables, matching),
    views: diffViews(tables, context),
  };
}

/** Most migrations leave most tables alone, and those need no closer look. */
function affectedTables({ before, after, enums, tables }: Matching): readonly TablePair[] {
  const differs = ({ before, after }: Pair<unknown>): boolean =>
    JSON.stringify(before) !== JSON.stringify(after);
  if (enums.dropped.length > 0 || enums.pairs.some(differs)) return tables.pairs;
  if (differs({ before: before.types, after: after.types })) return tables.pairs;
  const changed = new Set([
    ...tables.dropped.map(({ name }) => name),
    ...tables.pairs.filter(differs).map(({ before }) => before.name),
  ]);
  return tables.pairs.filter(
    ({ before }) =>
      changed.has(before.name) || before.foreignKeys.some(({ table }) => changed.has(table)),
  );
}
