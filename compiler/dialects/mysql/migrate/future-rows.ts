import type { ColumnChanges, Fill, TableChanges } from "../../../changes/changes.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import type { DatabaseValue } from "../../../schema/types.js";
import { databaseDefault, enumsOf, type Column, type Snapshot } from "../../../snapshot/index.js";
import { needsValue } from "../../shared/guards.js";
import { collationOf, ddl } from "../columns.js";
import { readersLast } from "../objects.js";
import { mysqlSql } from "../sql/index.js";
import { cast } from "./convert-value.js";

const { quoteName } = mysqlSql;

/** A column's next value, as SQL over the columns `reads`. None where only trying would tell. */
interface Formula {
  readonly sql: string | undefined;
  readonly reads: readonly string[];
}

type Stage = ReadonlyMap<string, Formula>;

/** The rows that a table will have after the migration, as a query that can run before it. */
export class FutureRows {
  readonly #table: TableChanges;
  readonly #stages: readonly Stage[];

  constructor(table: TableChanges, snapshot: Snapshot) {
    const { keptColumns, addedColumns, fills } = table;
    const computed = [
      ...addedColumns.filter((column) => column.computed),
      ...(fills.length > 0 ? keptColumns.map(({ after }) => after) : []),
    ].filter((column) => column.computed);
    const isFilled = (column: Column): boolean => fills.some((fill) => fill.column === column);
    const stage = (column: Column, formula: Formula): Stage => new Map([[column.name, formula]]);
    this.#table = table;
    this.#stages = [
      new Map([
        ...keptColumns
          .filter(({ aspects }) => aspects.includes("type"))
          .map((changes) => [changes.after.name, converted(changes)] as const),
        ...addedColumns
          .filter((column) => !column.computed)
          .map((column) => [column.name, firstValue(column, isFilled(column), snapshot)] as const),
      ]),
      ...fills.filter(({ source }) => source).map((f) => stage(f.column, filled(f, snapshot))),
      ...readersLast(computed).map((column) => stage(column, computedValue(column, snapshot))),
    ];
  }

  /** Whether the migration gives some rows another value in the column, or another collation. */
  changes(column: string): boolean {
    return this.#stages.some((stage) => stage.has(column));
  }

  /** What follows FROM, for these columns. Undefined where their values cannot be foreseen. */
  source(columns: readonly string[], alias?: string): string | undefined {
    return this.#source([...new Set(columns)], this.#stages.length, alias);
  }

  /** The same for the values as they are now, under the names that they will have. */
  present(columns: readonly string[], alias?: string): string {
    const { original, renamedColumns } = this.#table;
    const table = quoteName(original.name);
    if (!renamedColumns.some(({ to }) => columns.includes(to))) return aliased(table, alias);
    const list = columns.map((name) => {
      const former = renamedColumns.find(({ to }) => to === name)?.from;
      return former ? `${quoteName(former)} AS ${quoteName(name)}` : quoteName(name);
    });
    return aliased(`(SELECT ${list.join(", ")} FROM ${table})`, alias ?? "dsm_rows");
  }

  #source(columns: readonly string[], depth: number, alias?: string): string | undefined {
    const stage = this.#stages[depth - 1];
    if (!stage) return this.present(columns, alias);
    if (!columns.some((name) => stage.has(name))) return this.#source(columns, depth - 1, alias);
    const formulas = columns.map((name) => stage.get(name) ?? { sql: "", reads: [name] });
    const inner = this.#source([...new Set(formulas.flatMap(({ reads }) => reads))], depth - 1);
    if (inner === undefined || formulas.some(({ sql }) => sql === undefined)) return undefined;
    const list = columns.map((name, i) =>
      formulas[i]?.sql ? `${formulas[i].sql} AS ${quoteName(name)}` : quoteName(name),
    );
    // The limit makes the server store the rows, whose collations then count as columns' do.
    const select = `SELECT ${list.join(", ")}\n  FROM ${inner} LIMIT 18446744073709551615`;
    return aliased(`(${select})`, alias ?? "dsm_rows");
  }
}

function aliased(source: string, alias: string | undefined): string {
  return alias === undefined ? source : `${source} AS ${quoteName(alias)}`;
}

/** The value as the column would hold it. */
function held(value: string | undefined, column: Column, reads: readonly string[]): Formula {
  if (value === undefined || column.native?.mysql !== undefined) return { sql: undefined, reads };
  const collation = collationOf(column);
  if (collation?.startsWith("`")) return { sql: undefined, reads };
  if (collation) return { sql: `CONVERT(${value} USING utf8mb4) COLLATE ${collation}`, reads };
  const isEpoch = column.stored?.startsWith("epoch");
  return { sql: cast(value, isEpoch ? { kind: "long" } : column.type), reads };
}

function converted({ after, converted: { cast, value } }: ColumnChanges): Formula {
  return held(cast ?? value, after, [after.name]);
}

function firstValue(column: Column, isFilled: boolean, snapshot: Snapshot): Formula {
  const value = isFilled ? undefined : databaseDefault(column);
  if (column.auto) return held(undefined, column, []);
  return held(value ? foreseeable(value, column, snapshot) : "NULL", column, []);
}

function foreseeable(value: DatabaseValue, column: Column, snapshot: Snapshot): string | undefined {
  return value.kind === "sql" ? undefined : ddl.defaultValue(value, column, enumsOf(snapshot));
}

function filled(fill: Fill, snapshot: Snapshot): Formula {
  const { column, source, presentWith = [] } = fill;
  const reads = source?.kind === "backfill" ? columnsOf(source.expression) : [];
  const isKnown = source?.kind === "backfill" || source?.value.kind !== "sql";
  const name = quoteName(column.name);
  const lacks = [`${name} IS NULL`, ...needsValue(fill, mysqlSql)].join(" AND ");
  const value = isKnown ? `IF(${lacks}, ${fillValue(fill, snapshot)}, ${name})` : undefined;
  return held(value, column, [column.name, ...presentWith, ...reads]);
}

export function fillValue({ column, source }: Fill, snapshot: Snapshot): string {
  if (!source) return "NULL";
  if (source.kind !== "backfill" && source.value.kind === "sql")
    return source.value.text.replace(/ on update .*$/i, "");
  return ddl.fillValue(source, column, enumsOf(snapshot));
}

function computedValue(column: Column, snapshot: Snapshot): Formula {
  const value = mysqlSql.expression(column.computed!, enumsOf(snapshot), column.stored);
  return held(value, column, columnsOf(column.computed!));
}
