import { condition, constantOf, nodesOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ReferentialAction } from "../../schema/schema.js";
import {
  enumsOf,
  type Check,
  type Column,
  type Enums,
  type Index,
  type Table,
} from "../../snapshot/index.js";
import { layoutOnce } from "../shared/layout-once.js";
import { constraintName } from "./columns.js";
import { knownTerms, whereTerms, type Formulas } from "./filters.js";
import { sqlserverSql } from "./sql/index.js";
import { quoteName, quoteText } from "./sql/literals.js";
import { KEYED_LENGTH, keyedType, LONGEST_NVARCHAR } from "./sql/types.js";

/** The snapshot as SQL Server can hold it. Tables and columns keep their names and their order. */
export const layout = layoutOnce((snapshot) => {
  const enums = enumsOf(snapshot);
  return snapshot.tables.map((table) => layTable(table, enums));
});

function layTable(table: Table, enums: Enums): Table {
  const keyed = new Set([
    ...(table.key?.columns ?? []),
    ...table.foreignKeys.flatMap((key) => key.columns),
    ...table.indexes.flatMap(({ parts }) =>
      parts.flatMap(({ expression }) => (expression.kind === "column" ? expression.column : [])),
    ),
  ]);
  const columns = table.columns.map((each) => (keyed.has(each.name) ? asKeyed(each) : each));
  const formulas: Formulas = (name) => columns.find((column) => column.name === name)?.computed;
  // With nothing deferred, NO ACTION refuses what RESTRICT would.
  const action = (given: ReferentialAction): ReferentialAction =>
    given === "restrict" ? "noAction" : given;
  return {
    ...table,
    columns,
    indexes: table.indexes.map((index) => withFilter(index, formulas)),
    checks: [...columns.flatMap((column) => typeCheck(table, column, enums)), ...table.checks],
    foreignKeys: table.foreignKeys.map((key) => ({
      ...key,
      onDelete: action(key.onDelete),
      onUpdate: action(key.onUpdate),
      deferred: false,
    })),
    search: undefined,
  };
}

function asKeyed(column: Column): Column {
  if (column.native?.sqlserver !== undefined) return column;
  if (column.type.kind !== "bytes") return { ...column, type: keyedType(column.type) };
  return { ...column, native: { sqlserver: `varbinary(${KEYED_LENGTH * 2})` } };
}

/** An index of all the rows serves whatever one of some of them would, unless it is unique. */
function withFilter(index: Index, formulas: Formulas): Index {
  const terms = [
    ...(whereTerms(index, formulas) ?? []),
    ...((index.unique && knownTerms(index, formulas)) || []),
  ];
  return { ...index, where: terms.length === 0 ? undefined : condition("and", ...terms) };
}

/** The check that holds a column to its type, where the SQL type does not. */
function typeCheck(table: Table, column: Column, enums: Enums): Check[] {
  const text = typeCondition(column, enums);
  if (text === undefined) return [];
  const { name, type, nullable, computed } = column;
  const reads = computed
    ? nodesOf(computed).filter(({ kind }) => kind === "column")
    : [{ kind: "column", column: name, type, nullable } as const];
  const expression: Expression = {
    kind: "call",
    name: "sql",
    operands: [constantOf(text, { kind: "string" }), ...reads],
    type: { kind: "bool" },
    nullable,
  };
  return [{ name: constraintName(table.name, name, "type"), expression }];
}

function typeCondition(column: Column, enums: Enums): string | undefined {
  const { type, native, encrypted, computed } = column;
  if (native?.sqlserver !== undefined || encrypted) return undefined;
  const name = quoteName(column.name);
  if (type.kind === "string" && type.length !== undefined) {
    // The cast around a computed value would cut it without a word.
    if (computed)
      return `DATALENGTH(${sqlserverSql.expression(computed, enums)}) <= ${type.length * 2}`;
    return type.length > LONGEST_NVARCHAR ? `DATALENGTH(${name}) <= ${type.length * 2}` : undefined;
  }
  if (computed) return undefined;
  if (type.kind === "enum") {
    const values = enums(type.name).members.map(({ value }) => quoteText(value));
    return `${name} IN (${values.join(", ")})`;
  }
  if (type.kind === "json") return `ISJSON(${name}, VALUE) = 1`;
  return type.kind === "list" ? `ISJSON(${name}, ARRAY) = 1` : undefined;
}
