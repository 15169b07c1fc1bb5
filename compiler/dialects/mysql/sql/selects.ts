import { isDeepStrictEqual } from "node:util";
import { Unsupported } from "../../../contracts/target-sql.js";
import { BIGINT_MAX, isInteger } from "../../../schema/expression-numbers.js";
import { keyOf, mapChildren } from "../../../schema/query-tools.js";
import type {
  InQueryTerm,
  QueryExpression,
  Select,
  SelectCore,
  SetOperation,
  Statement,
} from "../../../schema/query-tree.js";
import type { Collation, ValueType } from "../../../schema/types.js";
import type { Cast, Printer } from "../../shared/sql/dialect.js";
import { call, castTo, infix, type Sql } from "../../shared/sql/fragment.js";
import { block, lines } from "../../shared/sql/layout.js";
import { leavesText } from "../../shared/sql/own-collation.js";
import { collationOf, printCompared } from "../../shared/sql/print-comparison.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { vetAlias } from "../names.js";
import { withoutFullJoin } from "./full-join.js";
import { MOST_DIGITS, quoteName, typed } from "./literals.js";
import {
  withJoinsWhole,
  withOffsetApart,
  withoutUnusedTables,
  withWindowsApart,
} from "./planner-faults.js";
import { collate, isJson, JSON_COLLATION } from "./text.js";

/** The shortest length that makes a LONGTEXT. */
const LONG = 2 ** 24;
/** MariaDB's limit. */
const MOST_COMMON_TABLES = 64;

export function rewrite(given: Select, printer: Printer): Select {
  const select = withoutUnusedTables(given);
  const excess = select.with[MOST_COMMON_TABLES];
  if (excess) throw new Unsupported(`a \`with\` of more than ${MOST_COMMON_TABLES} tables`, excess);
  for (const table of select.with) vetAlias(table.name, table, printer);
  for (const { query } of select.with) vetDerived(query);
  if (select.body.kind === "core") return rewriteCore(select, printer);
  const rewriteArm = (body: SelectCore): SelectCore =>
    rewriteCore({ kind: "select", with: [], body, orderBy: [] }, printer).body as SelectCore;
  const rewriteBody = (body: SelectCore | SetOperation): SelectCore | SetOperation =>
    body.kind === "core"
      ? rewriteArm(body)
      : { ...body, left: rewriteBody(body.left), right: rewriteArm(body.right) };
  return { ...select, body: rewriteBody(select.body) };
}

function rewriteCore(given: Select, printer: Printer): Select {
  const select = withWindowsApart(withoutFullJoin(withOffsetApart(given)));
  const core = select.body as SelectCore;
  for (const join of core.from) vetAlias(join.alias, join, printer);
  for (const { name, expression } of core.outputs) vetAlias(name, expression, printer);
  for (const { source } of core.from) if (typeof source !== "string") vetDerived(source);
  return { ...select, body: { ...withJoinsWhole(core), having: core.having && overGroups(core) } };
}

/** `HAVING` sees no column that is only inside a key. A group's least key is its key. */
function overGroups({ having, groupBy }: SelectCore): QueryExpression {
  const keys = new Set(groupBy.filter(({ kind }) => kind !== "column").map(keyOf));
  const visit = (value: QueryExpression): QueryExpression => {
    if (value.kind === "inQuery") return { ...value, operand: visit(value.operand) };
    if (value.kind === "aggregate") return value;
    if (!keys.has(keyOf(value))) return "query" in value ? value : mapChildren(value, visit);
    const { type, nullable } = value;
    const least = { name: "min", operands: [value], distinct: false, orderBy: [] } as const;
    return { kind: "aggregate", ...least, type, nullable };
  };
  return keys.size > 0 ? visit(having!) : having!;
}

/** MariaDB lets no derived or common table see the query around it. */
function vetDerived(
  select: Statement,
  what = "a table in `from` or `with`, or a `full join`,",
): void {
  const own = new Set<string | undefined>();
  const columns: (QueryExpression & { kind: "column" })[] = [];
  const visit = (node: unknown): void => {
    if (typeof node !== "object" || node === null) return;
    if ("alias" in node) own.add(node.alias as string);
    if ("element" in node && "query" in node) own.add((node as InQueryTerm).element.source);
    if ("kind" in node && node.kind === "column") columns.push(node as (typeof columns)[0]);
    else Object.values(node).forEach(visit);
  };
  visit(select);
  const outer = columns.find(({ source }) => !own.has(source));
  if (outer) throw new Unsupported(`${what} that uses a field of the query around it`, outer);
}

/** Text as it is, but with another collation. */
export interface Collated extends Cast {
  readonly collation: Collation;
}

function collatedNode(operand: QueryExpression, collation: Collation): Collated {
  return { kind: "cast", operand, type: operand.type, nullable: operand.nullable, collation };
}

/** `IN` takes no query with a `LIMIT`, and no two collations that were both asked for. */
export function inQuery({ operand, element, query }: InQueryTerm, printer: Printer): Sql {
  const [value, candidate] = printCompared([operand, element], "equality", printer);
  const columns = [operand, element].filter((each) => each.kind === "column");
  const collation = columns.map((each) => collationOf(each, printer)).find(Boolean);
  const isAgreed =
    operand.kind === "column" && isDeepStrictEqual(operand.collation, element.collation);
  const yields = !leavesText(printer) && printer.among([element]).collation;
  const wanted = collation ? !isAgreed && collation : yields && {};
  const isPlain = query.body.kind === "core" || !wanted;
  if (isPlain && !query.limit && !query.offset) {
    const core = query.body as SelectCore;
    const outputs = wanted && [
      { ...core.outputs[0]!, expression: collatedNode(core.outputs[0]!.expression, wanted) },
    ];
    const rows = { ...query, body: outputs ? { ...core, outputs } : core, orderBy: [] };
    return infix(value!, "IN", block(printSelect(rows, printer)));
  }
  vetDerived(query, "a subquery of `in` with `limit` or a set operation");
  const rows = `FROM ${block(printSelect(query, printer))} AS ${quoteName(element.source!)}`;
  return infix(value!, "IN", block(lines(`SELECT ${candidate!.text}`, rows)));
}

/** The first arm alone sets how wide a recursive query's columns are. */
export function recursiveOutput(value: Sql, type: ValueType, { collation }: Printer): Sql {
  if (isInteger(type)) return call("if", "TRUE", value, BIGINT_MAX);
  if (type.kind === "decimal") return typed(value, { ...type, precision: MOST_DIGITS });
  if (type.kind === "bytes") return call("if", "TRUE", value, castTo(`BINARY(${LONG})`, "NULL"));
  const isText = ["string", "enum", "uuid", "json", "list"].includes(type.kind);
  if (!isText) return typed(value, type);
  const own = type.kind === "string" && collation ? { mysql: collation } : undefined;
  return collate(
    castTo(`CHAR(${LONG}) CHARACTER SET utf8mb4`, value),
    isJson(type) ? JSON_COLLATION : own,
  );
}
