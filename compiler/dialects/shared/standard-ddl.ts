import type { Fill, FillSource } from "../../changes/changes.js";
import type { ColumnSql } from "../../contracts/dialect.js";
import type { TargetSql } from "../../contracts/target-sql.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import type { ReferentialAction } from "../../schema/schema.js";
import type { DatabaseValue } from "../../schema/types.js";
import {
  databaseDefault,
  enumsOf,
  type Check,
  type Column,
  type Enums,
  type ForeignKey,
  type Index,
  type Key,
  type Snapshot,
} from "../../snapshot/index.js";
import { needsValue, where } from "./guards.js";

const ACTIONS: Record<ReferentialAction, string> = {
  cascade: "CASCADE",
  restrict: "RESTRICT",
  setNull: "SET NULL",
  setDefault: "SET DEFAULT",
  noAction: "NO ACTION",
};

/** The DDL that databases spell alike. Statements have no closing semicolon. */
export class StandardDdl {
  readonly #sql: TargetSql;

  constructor(sql: TargetSql) {
    this.#sql = sql;
  }

  names(names: readonly string[]): string {
    return names.map((name) => this.#sql.quoteName(name)).join(", ");
  }

  /** Anything but a constant comes in parentheses, as SQLite's DEFAULT needs it. */
  defaultValue(value: DatabaseValue, column: Column, enums: Enums): string {
    switch (value.kind) {
      case "constant":
        return this.#sql.constant(value.value, column.type, enums, column.stored);
      case "now":
        if (isMicroseconds(column.type)) {
          const now = {
            kind: "call",
            name: "now",
            operands: [],
            type: { kind: "datetime" },
            nullable: false,
          } as const;
          const widened = {
            kind: "cast",
            operand: now,
            type: column.type,
            nullable: false,
          } as const;
          return `(${this.#sql.expression(widened, enums, column.stored)})`;
        }
        return `(${this.#sql.now(column.stored)})`;
      case "uuid":
        return `(${this.#sql.uuid(value.version)})`;
      case "sql":
        return `(${value.text})`;
    }
  }

  /** The default and the formula of a column. */
  values(column: Column, snapshot: Snapshot): Pick<ColumnSql, "default" | "computed"> {
    const enums = enumsOf(snapshot);
    const value = databaseDefault(column);
    return {
      default: value && this.defaultValue(value, column, enums),
      computed: column.computed && this.#sql.expression(column.computed, enums, column.stored),
    };
  }

  /** A column's definition, up to what numbers it. */
  column({ name, nullable }: Column, sql: ColumnSql): string {
    const parts = [this.#sql.quoteName(name), collatedType(sql)];
    if (!nullable) parts.push("NOT NULL");
    if (sql.default) parts.push(`DEFAULT ${sql.default}`);
    if (sql.computed) parts.push(`GENERATED ALWAYS AS (${sql.computed}) STORED`);
    if (sql.impliedCheck) parts.push(`CHECK (${sql.impliedCheck})`);
    return parts.join(" ");
  }

  /** What the rows get that have no value in the column. */
  fillValue(source: FillSource, column: Column, enums: Enums): string {
    return source.kind === "backfill"
      ? this.#sql.expression(source.expression, enums, column.stored)
      : this.defaultValue(source.value, column, enums);
  }

  /** No statement where the fill has no source. */
  fillRows(table: string, fill: Fill, snapshot: Snapshot): string[] {
    if (!fill.source) return [];
    const name = this.#sql.quoteName(fill.column.name);
    const value = this.fillValue(fill.source, fill.column, enumsOf(snapshot));
    const rows = where([
      ...(fill.added ? [] : [`${name} IS NULL`]),
      ...needsValue(fill, this.#sql),
    ]);
    return [`UPDATE ${this.#sql.quoteName(table)} SET ${name} = ${value}${rows}`];
  }

  key(key: Key): string {
    return this.#constraint(key.name, `PRIMARY KEY (${this.names(key.columns)})`);
  }

  check(check: Check, enums: Enums): string {
    return this.#constraint(check.name, `CHECK (${this.#sql.expression(check.expression, enums)})`);
  }

  foreignKey(key: ForeignKey): string {
    const target = `${this.#sql.quoteName(key.table)} (${this.names(key.targetColumns)})`;
    const clauses = [`FOREIGN KEY (${this.names(key.columns)}) REFERENCES ${target}`];
    if (key.onDelete !== "noAction") clauses.push(`ON DELETE ${ACTIONS[key.onDelete]}`);
    if (key.onUpdate !== "noAction") clauses.push(`ON UPDATE ${ACTIONS[key.onUpdate]}`);
    if (key.deferred) clauses.push("DEFERRABLE INITIALLY DEFERRED");
    return this.#constraint(key.name, clauses.join(" "));
  }

  /** What follows the table's name in CREATE INDEX. */
  indexBody(index: Index, enums: Enums): string {
    const method = index.method ? `USING ${index.method} ` : "";
    const operators = index.operators ? ` ${index.operators}` : "";
    const parts = index.parts.map(
      ({ expression, descending }) =>
        this.#sql.indexPart(expression, enums) + operators + (descending ? " DESC" : ""),
    );
    const filter = index.where ? ` WHERE ${this.#sql.expression(index.where, enums)}` : "";
    return `${method}(${parts.join(", ")})${filter}`;
  }

  createIndex(table: string, index: Index, enums: Enums): string {
    const { quoteName } = this.#sql;
    const kind = index.unique ? "UNIQUE INDEX" : "INDEX";
    const body = this.indexBody(index, enums);
    return `CREATE ${kind} ${quoteName(index.name)} ON ${quoteName(table)} ${body}`;
  }

  createTable(name: string, definitions: readonly string[]): string {
    const body = definitions.map((definition) => `\n  ${definition}`).join(",");
    return `CREATE TABLE ${this.#sql.quoteName(name)} (${body}\n)`;
  }

  createView(name: string, select: string): string {
    return `CREATE VIEW ${this.#sql.quoteName(name)} AS\n${select}`;
  }

  alterTable(table: string, action: string): string {
    return `ALTER TABLE ${this.#sql.quoteName(table)} ${action}`;
  }

  addForeignKey(table: string, key: ForeignKey): string {
    return this.alterTable(table, `ADD ${this.foreignKey(key)}`);
  }

  dropConstraint(table: string, name: string): string {
    return this.alterTable(table, `DROP CONSTRAINT ${this.#sql.quoteName(name)}`);
  }

  renameTable(from: string, to: string): string {
    return this.alterTable(from, `RENAME TO ${this.#sql.quoteName(to)}`);
  }

  renameColumn(table: string, from: string, to: string): string {
    const { quoteName } = this.#sql;
    return this.alterTable(table, `RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`);
  }

  dropColumn(table: string, column: string): string {
    return this.alterTable(table, `DROP COLUMN ${this.#sql.quoteName(column)}`);
  }

  drop(kind: "TABLE" | "INDEX" | "INDEX IF EXISTS" | "VIEW" | "TYPE", name: string): string {
    return `DROP ${kind} ${this.#sql.quoteName(name)}`;
  }

  #constraint(name: string, body: string): string {
    return `CONSTRAINT ${this.#sql.quoteName(name)} ${body}`;
  }
}

export function collatedType({ type, collation }: ColumnSql): string {
  return collation ? `${type} COLLATE ${collation}` : type;
}
