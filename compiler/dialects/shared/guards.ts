import type { ColumnChanges, Fill, TableChanges } from "../../changes/changes.js";
import { changesEncryption } from "../../changes/losses.js";
import type { Guard } from "../../changes/step.js";
import type { TargetSql } from "../../contracts/target-sql.js";
import {
  enumNameOf,
  fieldName,
  qualifiedName,
  type Column,
  type Table,
} from "../../snapshot/index.js";
import { storedTypeName } from "./summaries.js";

/** A script is fixed once it is recorded, so a cure that changes the schema needs this too. */
const THEN_AMEND =
  "record the migration again with `dsmc migrate new NAME --amend`. If later migrations follow " +
  "it, take their folders out first.";

const COPY_INSTEAD =
  "Add a second field of the new kind, copy the values into it through the repository, and then " +
  "drop the first and give its name to the second with @was. To begin, put the first back as it " +
  `was, add the second as optional, and ${THEN_AMEND}`;

/** How one database spells a guard's query. */
export interface GuardSpelling {
  text(value: string): string;
  /** `filter` is empty, or starts with " WHERE". */
  anyRow(result: string, source: string, filter: string): string;
}

export const STANDARD_SPELLING: GuardSpelling = {
  text: (value) => `CAST(${value} AS TEXT)`,
  anyRow: (result, source, filter) => `SELECT ${result} FROM ${source}${filter} LIMIT 1`,
};

/** The questions that an offline plan has to leave to the database, and what a yes means. */
export class Guards {
  readonly #sql: TargetSql;
  readonly #table: Table;
  readonly #spelling: GuardSpelling;

  constructor(sql: TargetSql, table: Table, spelling = STANDARD_SPELLING) {
    this.#spelling = spelling;
    this.#sql = sql;
    this.#table = table;
  }

  /** Refuses a value that the column's new type would change or could not hold. */
  conversion({ before, after, converted }: ColumnChanges): Guard[] {
    if (converted.unfit.length === 0) return [];
    const name = this.#sql.quoteName(after.name);
    const unfit = `${name} IS NOT NULL AND (\n  ${converted.unfit.join("\n  OR ")}\n)`;
    const message = unfitMessage(before, after);
    const example = `${this.#spelling.text(name)} AS value`;
    return [this.about(after, message, this.#anyRow([unfit], example))];
  }

  /** Refuses where encrypted values would have to be read or written, which SQL cannot do. */
  encryption({ droppedColumns, keptColumns }: TableChanges): Guard[] {
    const refuse = (column: Column, reason: string): Guard => {
      const filled = `${this.#sql.quoteName(column.name)} IS NOT NULL`;
      return this.about(column, `holds values, ${reason}. ${COPY_INSTEAD}`, this.#anyRow([filled]));
    };
    return [
      ...droppedColumns.filter(changesEncryption).map(({ column, successor = column }) => {
        const verb = successor.encrypted ? "encrypt" : "decrypt";
        return refuse(successor, `and a migration cannot ${verb} them`);
      }),
      ...keptColumns
        .filter(({ aspects }) => aspects.includes("ciphertext"))
        .map(({ after }) => refuse(after, "which are encrypted and so cannot change their type")),
    ];
  }

  /**
   * Refuses a row that is left with no value in a required field. `value` is what the row gets,
   * read from `source`; without it, no row gets anything.
   */
  shortfall(fill: Fill, value?: string, source?: string): Guard[] {
    if (!fill.mayFallShort) return [];
    const conditions = value === undefined ? [] : [`${value} IS NULL`];
    const select = this.#anyRow([...conditions, ...needsValue(fill, this.#sql)], "1", source);
    return [this.about(fill.column, shortfallMessage(fill, this.#table), select)];
  }

  /** `message` follows the field's name. */
  about(column: Column, message: string, select: string): Guard {
    return {
      kind: "guard",
      model: this.#table.model,
      field: fieldName(column),
      message: `${qualifiedName(this.#table, column)} ${message}`,
      select,
    };
  }

  #anyRow(conditions: readonly string[], result = "1", source?: string): string {
    const from = source ?? this.#sql.quoteName(this.#table.name);
    return this.#spelling.anyRow(result, from, where(conditions));
  }
}

export function where(conditions: readonly string[]): string {
  return conditions.length === 0 ? "" : ` WHERE ${conditions.join(" AND ")}`;
}

/** The condition, if there is one, that picks the rows which a fill is for. */
export function needsValue({ presentWith }: Fill, sql: TargetSql): string[] {
  if (!presentWith) return [];
  return [`(${presentWith.map((name) => `${sql.quoteName(name)} IS NOT NULL`).join(" OR ")})`];
}

function unfitMessage(before: Column, after: Column): string {
  const remedy = "Correct them first, by hand or in the migration's `before` hook.";
  const [from, to] = [storedTypeName(before), storedTypeName(after)];
  if (from !== to)
    return `has values that would not stay the same from ${from} to ${to}. ${remedy}`;
  const name = enumNameOf(after.type);
  return name === undefined
    ? `has values that would not stay the same in its new SQL type. ${remedy}`
    : `has values that ${name} no longer has. ${remedy} A renamed member needs a @was: add it, and ${THEN_AMEND}`;
}

function shortfallMessage({ column, added, source }: Fill, table: Table): string {
  const rows = `the table ${table.name} has rows`;
  if (source) {
    return (
      `is required, but its ${source.kind} is null for some rows of ${table.name}. ` +
      `Make it give every row a value, and ${THEN_AMEND}`
    );
  }
  if (column.encrypted) {
    return (
      `is required and encrypted, but ${rows} with no value for it, and a migration cannot ` +
      `encrypt one. Leave it optional until the program has filled it, and ${THEN_AMEND}`
    );
  }
  const problem = added ? `is required, but ${rows}` : `becomes required, but ${rows} without it`;
  return `${problem}. Give it a default or a @backfill, and ${THEN_AMEND}`;
}
