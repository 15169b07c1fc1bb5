import { tokenizeSql, type SqlSyntax } from "../../../runtime/for-compiler.js";
import type { Binding, Query, QueryStatement, QueryWrite, RowResult } from "../../schema/query.js";
import type { Target } from "../../schema/types.js";
import { blockObject, inlineObject, quote, quoteAll } from "../code/text.js";
import type { Context } from "../context.js";
import { fieldDefinitions, rowMapper } from "../field-definitions.js";

const SQL_INDENT = " ".repeat(10);

/** The runtime's description of a query. `mapsRows` asks for a row mapper of its own. */
export function queryDefinition(context: Context, query: Query, mapsRows: boolean): string {
  const { name, model, parameters, result, reads, singles, native } = query;
  const statements = Object.entries(query.statements).map(
    ([target, list]) =>
      `${target}: [${list.map((each) => statement(each, context.dialects[target as Target].sql.syntax)).join(", ")}]`,
  );
  return blockObject([
    `name: ${quote(model === undefined ? name : `${model}.${name}`)}`,
    parameters.fields.length > 0 && `parameters: ${fieldDefinitions(context, parameters.fields)}`,
    `result: ${quote(result.form)}`,
    ...(result.form === "count" ? [] : rowParts(context, result, mapsRows)),
    `reads: ${quoteAll(reads)}`,
    singles.length > 0 && `singles: ${quoteAll(singles)}`,
    native && "native: true",
    `statements: ${blockObject(statements)}`,
  ]);
}

function rowParts(
  context: Context,
  { row, rowOf, key, value, single }: RowResult,
  mapsRows: boolean,
): (string | false)[] {
  return [
    `row: ${rowOf === undefined ? fieldDefinitions(context, row.fields) : quote(rowOf)}`,
    single === true && "single: true",
    key !== undefined && `key: ${quote(key)}`,
    value !== undefined && `value: ${quote(value)}`,
    mapsRows && `mapRow: ${rowMapper(row)}`,
  ];
}

function statement(given: QueryStatement, syntax: SqlSyntax): string {
  const { sql, bindings, write, stages, singly, locks } = given;
  const inner = Object.entries(stages ?? {}).map(
    ([name, stage]) => `${name}: ${statement(stage, syntax)}`,
  );
  return blockObject([
    `sql: ${sqlLiteral(sql, syntax)}`,
    bindings.length > 0 && `bind: [${bindings.map(binding).join(", ")}]`,
    write && `write: ${writeDefinition(write)}`,
    singly && "singly: true",
    locks && !write && "locks: true",
    stages && `stages: ${blockObject(inner)}`,
  ]);
}

function binding({ parameter, column, table, as, found }: Binding): string {
  if (found !== undefined) return inlineObject([`found: ${JSON.stringify(found)}`]);
  if (as !== undefined) {
    return inlineObject([`parameter: ${quote(parameter!)}`, `as: ${quote(as)}`]);
  }
  if (column === undefined) return quote(parameter!);
  return inlineObject([
    `column: ${quote(column)}`,
    table !== undefined && `table: ${quote(table)}`,
    parameter !== undefined && `parameter: ${quote(parameter)}`,
  ]);
}

function writeDefinition({ tables, operation, single, follow, several }: QueryWrite): string {
  return inlineObject([
    tables.length === 1 && !several && `table: ${quote(tables[0]!)}`,
    `operation: ${quote(operation)}`,
    single && "single: true",
    follow.length > 0 && `follow: ${quoteAll(follow)}`,
  ]);
}

/** An indented template, unless indenting would change a string or a character could hide in it. */
function sqlLiteral(sql: string, syntax: SqlSyntax): string {
  const tokens = tokenizeSql(sql, syntax);
  const hasBreakInQuotes = tokens.some(
    ({ kind, text }) => kind !== "comment" && text.includes("\n"),
  );
  if (hasBreakInQuotes || /[^\n\t\P{C}]|[\u2028\u2029]/u.test(sql)) return quote(sql);
  const escaped = sql.replace(/[`\\]|\$\{/g, "\\$&");
  return `\`${escaped.replace(/^(?=.)/gm, SQL_INDENT).replace(/^/, "\n")}\``;
}
