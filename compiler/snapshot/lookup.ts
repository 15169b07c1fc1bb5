import { elementOf } from "../schema/describe-type.js";
import type { Expression } from "../schema/expression.js";
import type { DatabaseValue, ValueType } from "../schema/types.js";
import type { Column, EnumDefinition, Snapshot, Table } from "./snapshot.js";

export type Enums = (name: string) => EnumDefinition;

export function enumsOf(snapshot: Snapshot): Enums {
  return (name) => named(snapshot.enums, name);
}

/** For a name that the snapshot itself refers to, so that its absence is a fault. */
export function named<T extends { readonly name: string }>(items: readonly T[], name: string): T {
  const found = items.find((item) => item.name === name);
  if (!found) throw new Error(`The snapshot refers to "${name}", which it does not hold.`);
  return found;
}

export function byName<T extends { readonly name: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.name, item]));
}

/** The enum that a value of this type, or each of its elements, belongs to. */
export function enumNameOf(type: ValueType): string | undefined {
  const element = elementOf(type);
  return element.kind === "enum" ? element.name : undefined;
}

/** The T of a `json<T>`, a `json<T[]>` or a list of either. */
export function documentTypeNameOf(type: ValueType): string | undefined {
  const element = elementOf(type);
  return element.kind === "json" ? element.shape : undefined;
}

/**
 * The default that the database applies. It cannot encrypt one, and one inside an optional
 * embedded field would keep that field from being null.
 */
export function databaseDefault(column: Column): DatabaseValue | undefined {
  return column.encrypted || column.group ? undefined : column.default;
}

/** `home.city`. */
export function fieldName(column: Column): string {
  return column.field.length > 0 ? column.field.join(".") : column.name;
}

/** `Player.home.city`. */
export function qualifiedName(table: Table, column: Column): string {
  return `${table.model}.${fieldName(column)}`;
}

/** Every expression in the table's definition, backfills included. */
export function expressionsOf(table: Table): Expression[] {
  return [
    ...table.columns.flatMap(({ computed, backfill }) => [computed, backfill]),
    ...table.indexes.flatMap(({ parts, where }) => [
      ...parts.map((part) => part.expression),
      where,
    ]),
    ...table.checks.map((check) => check.expression),
  ].filter((expression) => expression !== undefined);
}
