import { sqlDefaultOf, type Column } from "../../../catalog/column.js";
import { cached, type Model } from "../../../catalog/model.js";
import { DatabaseError } from "../../../errors.js";
import type { Scope } from "../../../session/scope.js";
import { sql, type Sql } from "../../../sql-text/fragment.js";
import { compilePlan, names, shapeOf, slot, type Plan } from "../../../statements/plan.js";
import type { RawRow } from "../../../values/codec.js";
import { parametersOf, sentColumns, valuesSql } from "../../../write/insert-plan.js";
import type { NewRow } from "../../../write/new-row.js";
import { isOversized } from "../../../write/statement-groups.js";
import { findStored, identifies, type Identity } from "./lookup.js";

export type Rows = readonly NewRow[];

/** What follows VALUES. Those with the same `name` give the same SQL for rows of one shape. */
export interface Ending {
  readonly name: string;
  build(): Sql;
}

/** Sends new rows, and gathers what was stored. */
export class Insertion {
  readonly scope: Scope;
  readonly model: Model;
  readonly readsBack: boolean;
  readonly stored: RawRow[] = [];
  count = 0;

  constructor(scope: Scope, model: Model, readsBack: boolean) {
    this.scope = scope;
    this.model = model;
    this.readsBack = readsBack;
  }

  /** One INSERT, in which any clash is an error. */
  async add(rows: Rows, ending?: Ending): Promise<void> {
    const { model } = this;
    const first = rows[0] as NewRow;
    const key = { columns: model.key };
    const needed = this.defaultsNeeded(first);
    if (needed.length > 0) {
      for (const row of rows) await this.add([await this.withDefaults(row, needed)], ending);
      return;
    }
    await this.send(rows, ending);
    if (!this.readsBack) this.count += rows.length;
    else if (this.#isCounted(first)) this.#keep(rows, await this.#findByCounter(rows.length));
    else if (identifies(key, first.values)) await this.readBack(rows, key);
    else this.#keep(rows, await this.#findKeyless(rows));
  }

  async send(rows: Rows, ending?: Ending): Promise<void> {
    const { model } = this;
    const first = rows[0] as NewRow;
    const columns = sentColumns(model, first);
    const shape = `add${rows.length}${first.shape}|${ending?.name}`;
    const plan = cached(model, !isOversized(model, rows.length) && shape, (): Plan => {
      const { table, dialect } = model;
      const statement = sql`insert into ${sql.id(table)} ${valuesSql(model, first, rows.length)}${ending?.build() ?? sql``}`;
      const write = { table, operation: first.conflict?.updates ? "upsert" : "insert" } as const;
      const assigns = { columns, rows: rows.length };
      const compiled = compilePlan(dialect, statement, { reads: [], write, assigns });
      return { ...compiled, mostChanges: rows.length };
    });
    const parameters: unknown[] = [];
    for (const { values } of rows) parametersOf(columns, values, parameters);
    await this.scope.run(plan, parameters);
  }

  /** For rows that have been stored. */
  async readBack(rows: Rows, identity: Identity): Promise<void> {
    if (!this.readsBack) return void (this.count += rows.length);
    const find = (some: Rows): Promise<(RawRow | undefined)[]> =>
      findStored(
        this.scope,
        this.model,
        identity,
        some.map(({ values }) => values),
      );
    const found = await find(rows);
    // Two of them may have been one row to the database.
    for (const [at, row] of rows.entries()) found[at] ??= (await find([row]))[0];
    this.#keep(
      rows,
      found.filter((raw) => raw !== undefined),
    );
  }

  /** The columns without whose `sql(...)` defaults the row could not be read back. */
  defaultsNeeded(row: NewRow): Column[] {
    const { key, columns } = this.model;
    if (!this.readsBack || this.#isCounted(row)) return [];
    return (key.length > 0 ? key : columns).filter((column) => awaitsDefault(column, row));
  }

  /** Asks the database for the `sql(...)` defaults among `columns`, so that the row can be found. */
  async withDefaults(row: NewRow, columns: readonly Column[]): Promise<NewRow> {
    const wanted = columns.filter((column) => awaitsDefault(column, row));
    if (wanted.length === 0) return row;
    const [made = []] = await this.#read(`defaults${shapeOf(wanted)}`, [], () => {
      return sql`select ${sql.join(wanted.map((column) => sqlDefaultOf(column)!))}`;
    });
    const values = [...row.values];
    wanted.forEach(({ index, rebind }, at) => {
      values[index] = made[at] === null ? null : rebind(made[at]);
    });
    return { ...row, values, shape: `${row.shape}+${shapeOf(wanted)}` };
  }

  #isCounted({ values }: NewRow): boolean {
    return this.model.auto !== undefined && values[this.model.auto.index] == null;
  }

  /** One statement's ids follow each other, a step apart: between them are other servers'. */
  #findByCounter(count: number): Promise<RawRow[]> {
    const { columns, auto, table } = this.model;
    return this.#read("counted", [count], () => {
      const id = names([auto as Column]);
      const [first, step] = [sql`last_insert_id()`, sql`@@auto_increment_increment`];
      return sql`select ${names(columns)} from ${sql.id(table)} where ${id} >= ${first} and ${id} < ${first} + cast(${slot(0)} as unsigned) * ${step} and ${id} mod ${step} = ${first} mod ${step} order by ${id}`;
    });
  }

  /** Nothing finds such a row quickly, so it is searched for only if it has computed fields. */
  async #findKeyless(rows: Rows): Promise<RawRow[]> {
    const { model } = this;
    const columns = sentColumns(model, rows[0] as NewRow);
    if (columns.length === model.columns.length) return rows.map(({ values }) => values);
    const build = (): Sql => {
      const equal = columns.map((column, at) => {
        const { list, type } = column.definition;
        const typed = list || type === "json" ? model.dialect.typed : undefined;
        return sql`${names([column])} <=> ${typed?.(slot(at), column.definition) ?? slot(at)}`;
      });
      return sql`select ${names(model.columns)} from ${sql.id(model.table)} where ${sql.join([sql`true`, ...equal], sql` and `)} limit 1`;
    };
    const found: RawRow[] = [];
    for (const { values } of rows) {
      const parameters = parametersOf(columns, values);
      const [raw] = await this.#read(`equal${shapeOf(columns)}`, parameters, build);
      // The row that was found may spell a `nocase` text in another way.
      if (raw)
        found.push(raw.map((stored, at) => (values[at] === undefined ? stored : values[at])));
    }
    return found;
  }

  async #read(shape: string, parameters: readonly unknown[], build: () => Sql): Promise<RawRow[]> {
    const { model } = this;
    const facts = { reads: [model.table] };
    const plan = cached(model, shape, () => compilePlan(model.dialect, build(), facts));
    return this.scope.rows(plan, parameters);
  }

  #keep(rows: Rows, found: readonly RawRow[]): void {
    if (found.length !== rows.length) throw notFoundAgain(this.model);
    this.stored.push(...found);
    this.count += rows.length;
  }
}

function awaitsDefault({ index, definition }: Column, { values }: NewRow): boolean {
  return values[index] === undefined && definition.sqlDefault !== undefined;
}

export function notFoundAgain({ name }: Model): DatabaseError {
  return new DatabaseError(
    `A ${name} was not found under the key that it was written with, so nothing was stored. ` +
      "Does a trigger, or the column's type, change the key?",
    { model: name },
  );
}
