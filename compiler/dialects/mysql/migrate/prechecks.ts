import { OWN_PREFIX } from "../../../../runtime/for-compiler.js";
import type { Changes, Fill, TableChanges } from "../../../changes/changes.js";
import { step, type Guard, type Step } from "../../../changes/step.js";
import { indexedColumns, keysOf } from "../../../migration-planner/diff/constraints.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import {
  enumsOf,
  named,
  type Check,
  type Column,
  type ForeignKey,
  type Index,
  type Table,
} from "../../../snapshot/index.js";
import { indexedValues } from "../indexes.js";
import { TYPE_CHECK_SUFFIX } from "../layout.js";
import { mysqlSql } from "../sql/index.js";
import { FutureRows } from "./future-rows.js";
import { guardsOf } from "./guards.js";
import { handMadeGuards, noOtherView } from "./hand-made.js";

const { quoteName } = mysqlSql;

const REMEDY = "Correct them first, by hand or in the migration's `before` hook.";

/** No change of structure can be rolled back, so all that can be asked is asked before the first. */
export function precheckSteps(changes: Changes): Step[] {
  const futures = new Map(
    changes.tables.map((table) => [table.after.name, new FutureRows(table, changes.after)]),
  );
  const checking = ({ name }: Table, guards: Guard[]): Step => ({
    ...step(`Check the table ${name} before anything changes.`, guards),
    cosmetic: true,
  });
  return [
    ...changes.droppedTables.map((table) => checking(table, [noOtherView(table, changes)])),
    ...changes.tables.map((table) =>
      checking(table.original, new Prechecks(table, changes, futures).all()),
    ),
  ];
}

class Prechecks {
  readonly #table: TableChanges;
  readonly #changes: Changes;
  readonly #futures: ReadonlyMap<string, FutureRows>;
  readonly #rows: FutureRows;

  constructor(table: TableChanges, changes: Changes, futures: ReadonlyMap<string, FutureRows>) {
    this.#table = table;
    this.#changes = changes;
    this.#futures = futures;
    this.#rows = futures.get(table.after.name)!;
  }

  all(): Guard[] {
    const { after, keys, indexes, checks, foreignKeys } = this.#table;
    const isOpen = <T>(item: T, added: readonly T[], columns: readonly string[]): boolean =>
      added.includes(item) || columns.some((name) => this.#rows.changes(name));
    return [
      ...handMadeGuards(this.#table, this.#changes),
      ...this.#columns(),
      ...this.#table.fills.flatMap((fill) => this.#length(fill)),
      ...keysOf(after)
        .filter((key) => isOpen(key, keys.added, key.columns))
        .flatMap(({ columns }) => this.#duplicates("the key", columns, columns.map(quoteName), [])),
      ...after.indexes
        .filter((index) => index.unique && isOpen(index, indexes.added, readBy(index)))
        .flatMap((index) => this.#unique(index)),
      ...after.checks
        // A conversion's own guard has seen to the checks that only restate a type.
        .filter(({ name }) => !(name.startsWith(OWN_PREFIX) && name.endsWith(TYPE_CHECK_SUFFIX)))
        .filter((check) => isOpen(check, checks.added, columnsOf(check.expression)))
        .flatMap((check) => this.#check(check)),
      ...after.foreignKeys
        .filter((key) => isOpen(key, foreignKeys.added, key.columns))
        .flatMap((key) => this.#foreignKey(key)),
    ];
  }

  #columns(): Guard[] {
    const table = this.#table;
    const { after, keptColumns, droppedColumns, fills } = table;
    const now = ({ name }: Column): string => this.#rows.present([name]);
    const none = { ...table, keptColumns: [], droppedColumns: [] };
    return [
      ...droppedColumns.flatMap((dropped) =>
        guardsOf(after, now(dropped.column)).encryption({ ...none, droppedColumns: [dropped] }),
      ),
      ...keptColumns.flatMap((kept) => [
        ...guardsOf(after, now(kept.after)).encryption({ ...none, keptColumns: [kept] }),
        ...guardsOf(after, now(kept.after)).conversion(kept),
      ]),
      ...fills.flatMap((fill) => {
        const { column, added, source, presentWith = [] } = fill;
        const name = added && !source ? undefined : column.name;
        const columns = [...presentWith, ...(name === undefined ? [] : [name])];
        const rows = source ? this.#rows.source(columns) : this.#rows.present(columns);
        if (rows === undefined) return [];
        return guardsOf(after, rows).shortfall(fill, name && quoteName(name));
      }),
    ];
  }

  #length({ column: { name, type }, source }: Fill): Guard[] {
    if (source?.kind !== "backfill" || type.kind !== "string" || type.length === undefined)
      return [];
    const value = quoteName(name);
    return this.#guard(
      [name],
      `has values that are too long for it, from its backfill. ${REMEDY}`,
      (rows) =>
        `SELECT ${example([value])} FROM ${rows}\nWHERE char_length(${value}) > ${type.length} LIMIT 1`,
    );
  }

  #unique(index: Index): Guard[] {
    const { after } = this.#changes;
    const where = index.where ? [`(${mysqlSql.expression(index.where, enumsOf(after))})`] : [];
    return this.#duplicates(index.name, readBy(index), indexedValues(index, after), where);
  }

  #duplicates(
    what: string,
    columns: readonly string[],
    values: string[],
    where: string[],
  ): Guard[] {
    const filter = [...values.map((value) => `${value} IS NOT NULL`), ...where].join(" AND ");
    const list = values.map((value, place) => `${value} AS \`part${place}\``).join(", ");
    const parts = values.map((_, place) => `\`part${place}\``);
    return this.#guard(
      columns,
      `has values that occur twice, which ${what} does not allow. ${REMEDY}`,
      (rows) =>
        `SELECT ${example(parts)} FROM (SELECT ${list}\n  FROM ${rows}\n  WHERE ${filter}) AS \`dsm_parts\`\n` +
        `GROUP BY ${parts.join(", ")} HAVING count(*) > 1 LIMIT 1`,
    );
  }

  #check({ name, expression }: Check): Guard[] {
    const columns = columnsOf(expression);
    const holds = mysqlSql.expression(expression, enumsOf(this.#changes.after));
    return this.#guard(
      columns,
      `has values that the check ${name} does not allow. ${REMEDY}`,
      (rows) =>
        `SELECT ${example(columns.map(quoteName))} FROM ${rows}\nWHERE NOT (${holds}) LIMIT 1`,
    );
  }

  #foreignKey({ columns, table, targetColumns }: ForeignKey): Guard[] {
    const own = columns.map((name) => `\`child\`.${quoteName(name)}`);
    const conditions = own.map((value) => `${value} IS NOT NULL`);
    if (!this.#changes.addedTables.some(({ name }) => name === table)) {
      const future = this.#futures.get(table);
      const parents = future
        ? future.source(targetColumns, "parent")
        : `${quoteName(table)} AS \`parent\``;
      if (parents === undefined) return [];
      const pairs = targetColumns.map((name, i) => `\`parent\`.${quoteName(name)} = ${own[i]}`);
      conditions.push(`NOT EXISTS (\n  SELECT 1 FROM ${parents} WHERE ${pairs.join(" AND ")})`);
    }
    return this.#guard(
      columns,
      `has values that no row of ${table} has. ${REMEDY}`,
      (rows) => `SELECT ${example(own)} FROM ${rows}\nWHERE ${conditions.join(" AND ")} LIMIT 1`,
      "child",
    );
  }

  #guard(
    columns: readonly string[],
    message: string,
    select: (rows: string) => string,
    alias?: string,
  ): Guard[] {
    const { after } = this.#table;
    const rows = this.#rows.source(columns, alias);
    if (rows === undefined || columns[0] === undefined) return [];
    return [guardsOf(after).about(named(after.columns, columns[0]), message, select(rows))];
  }
}

function readBy(index: Index): string[] {
  return [...indexedColumns(index), ...(index.where ? columnsOf(index.where) : [])];
}

function example(values: readonly string[]): string {
  const texts = values.map((value) => `CAST(${value} AS CHAR)`);
  return `${texts.length === 1 ? texts[0] : `concat_ws(', ', ${texts.join(", ")})`} AS value`;
}
