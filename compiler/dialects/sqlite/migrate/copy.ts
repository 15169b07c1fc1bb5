import type { Fill, FillSource, TableChanges } from "../../../changes/changes.js";
import { mapColumns } from "../../../schema/expression-tools.js";
import { enumsOf, named, type Column, type Snapshot } from "../../../snapshot/index.js";
import { needsValue } from "../../shared/guards.js";
import { columnSql, ddl } from "../columns.js";
import { sqliteSql } from "../sql/index.js";

const { quoteName } = sqliteSql;

/** How the rows of a table get into its replacement. */
export interface Copy {
  /** What the values are selected from: the old table, perhaps with further columns. */
  readonly source: string;
  /** Undefined where the column is left to its default. */
  valueOf(column: Column): string | undefined;
  insertInto(table: string): string;
}

export function copyOf(table: TableChanges, snapshot: Snapshot): Copy {
  const enums = enumsOf(snapshot);
  // Only columns that were there before are read: a missing one would be taken for a string.
  const values = new Map(table.keptColumns.map((c) => [c.after.name, c.converted.value]));
  const readableAs = new Map(
    table.keptColumns
      .filter(({ aspects }) => !aspects.includes("type"))
      .map(({ after }) => [after.name, after.name]),
  );
  let source = quoteName(table.after.name);
  let layers = 0;

  /** A backfill reads new values, so those become columns of a subquery. */
  function readable(name: string): string {
    const known = readableAs.get(name);
    if (known !== undefined) return known;
    const column = named(table.after.columns, name);
    const { collation, default: fallback = "NULL" } = columnSql(column, snapshot);
    const isFilled = table.fills.some((fill) => fill.column === column);
    const initial = column.auto ? "row_number() OVER ()" : fallback;
    const value = values.get(name) ?? (isFilled ? "NULL" : initial);
    const alias = `dsm_${++layers}`;
    const selected = collation ? `(${value}) COLLATE ${collation}` : value;
    // OFFSET keeps SQLite from inlining the subquery, which would draw a random default twice.
    source = `(SELECT *, ${selected} AS ${quoteName(alias)} FROM ${source} LIMIT -1 OFFSET 0)`;
    values.set(name, quoteName(alias));
    readableAs.set(name, alias);
    return alias;
  }

  function filledValue(fill: Fill, from: FillSource): string {
    const { column } = fill;
    const value =
      from.kind === "backfill"
        ? sqliteSql.expression(mapColumns(from.expression, readable), enums, column.stored)
        : ddl.defaultValue(from.value, column, enums);
    const [condition] = needsValue(fill, sqliteSql);
    const given = condition ? `CASE WHEN ${condition} THEN ${value} END` : value;
    return fill.added ? `(${given})` : `coalesce(${values.get(column.name)}, ${given})`;
  }

  for (const fill of table.fills) {
    if (!fill.source) continue;
    values.set(fill.column.name, filledValue(fill, fill.source));
    readableAs.delete(fill.column.name);
  }

  // Left out, a lone INTEGER key would be numbered, whatever its default says.
  const [key, another] = table.after.key?.columns ?? [];
  if (key !== undefined && another === undefined && !values.has(key)) {
    const { type, default: initial } = columnSql(named(table.after.columns, key), snapshot);
    if (initial !== undefined && type.toUpperCase() === "INTEGER") values.set(key, initial);
  }

  return {
    source,
    valueOf: (column) => values.get(column.name),
    insertInto(target) {
      const copied = table.after.columns.filter((c) => !c.computed && values.has(c.name));
      // Rows outlive even the last of their columns.
      const names = copied.length > 0 ? ddl.names(copied.map(({ name }) => name)) : "_rowid_";
      const selected = copied.map(({ name }) => values.get(name)).join(", ") || "NULL";
      return `INSERT INTO ${quoteName(target)} (${names})\nSELECT ${selected}\nFROM ${source}`;
    },
  };
}
