// Comparisons with the rows of a subquery, in terms that every database has.
import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import { aggregatesIn } from "../../schema/query-tools.js";
import type { AggregateName, Select, SelectCore } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { caseOf } from "../expressions/cases.js";
import { checkExpression } from "../expressions/check-expression.js";
import { compare } from "../expressions/comparisons.js";
import { fail, type Quantifier, type Value } from "../expressions/context.js";
import { BOOL, INT, LONG } from "../expressions/types.js";
import { within, type QueryContext } from "./context.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { comparableValues, valuesOf } from "./outputs.js";
import { checkSelect, selectFrom, type Rows } from "./select.js";
import { derivedColumn } from "./sources.js";
import { checkOneColumn, inner } from "./terms.js";
import { allOf } from "./writes.js";

/** The rows as a core that can take another condition or other outputs. */
function asPlainCore(
  rows: Rows,
  context: QueryContext,
): { select: Select; core: SelectCore; values: Value[] } {
  const { body, limit, offset } = rows.select;
  const isPlain =
    body.kind === "core" &&
    !limit &&
    !offset &&
    !body.distinctOn &&
    body.groupBy.length === 0 &&
    !body.groupingSets &&
    valuesOf(rows).flatMap(aggregatesIn).length === 0;
  const plain = isPlain ? rows : selectFrom(rows, [], context)!;
  const core = { ...(plain.select.body as SelectCore), distinct: false };
  return { select: { ...plain.select, orderBy: [] }, core, values: valuesOf(plain) };
}

/** A value is above all of some others if it is above the largest, and none of them is null. */
export function checkQuantified(
  operand: Value,
  { operator, all }: Quantifier,
  node: ast.Subquery,
  context: QueryContext,
): Value | undefined {
  const found = checkOneColumn(node, context, operand.type);
  if (!found) return undefined;
  const { select, core, values } = asPlainCore(found.rows, context);
  const summary = (name: AggregateName, operands: readonly Value[]): Value => {
    const typed =
      name === "count"
        ? { type: LONG, nullable: false }
        : { type: values[0]!.type, nullable: true };
    const expression = {
      kind: "aggregate",
      name,
      operands,
      distinct: false,
      orderBy: [],
      ...typed,
    } as const;
    const query = { ...select, body: { ...core, outputs: [{ name, expression }] } };
    const element = derivedColumn(expression, found.element.source!, name);
    return { kind: "subquery", query, element, single: true, ...typed };
  };
  const ends: AggregateName[] =
    operator === "=" || operator === "<>"
      ? ["min", "max"]
      : [operator.startsWith(">") === all ? "max" : "min"];
  const tests = allPresent(
    ends.map((end) => compare(operator, operand, summary(end, values), context)),
  );
  if (!tests) return undefined;
  const test = condition(all ? "and" : "or", ...tests);
  const count = summary("count", []);
  const isSettled = condition(
    "or",
    all ? condition("not", test) : test,
    condition("=", summary("count", values), count),
  );
  const isEmpty = condition("=", count, constantOf(0, INT));
  if (!values[0]!.nullable) return caseOf([isEmpty], [constantOf(all, BOOL), test], context);
  return caseOf([isEmpty, isSettled], [constantOf(all, BOOL), test], context);
}

export function checkRowInQuery(
  row: ast.Tuple,
  node: ast.Subquery,
  outer: QueryContext,
): Value | undefined {
  const context = within(outer, "a row before `in`");
  const given = allPresent(
    row.items.map((item) => refuseAggregates(checkExpression(item, context), context)),
  );
  const rows = checkSelect(
    node.select,
    inner(outer),
    given?.map(({ type }) => type),
  );
  if (!given || !rows || !comparableValues(rows.slots, "compared", context)) return undefined;
  const [expected, actual] = [given.length, valuesOf(rows).length];
  if (expected !== actual)
    return fail(context, node, "column-count-mismatch", {
      what: "This subquery",
      expected,
      actual,
    });
  const { select, core, values } = asPlainCore(rows, context);
  const tests = allPresent(given.map((value, at) => compare("=", value, values[at]!, context)));
  if (!tests) return undefined;
  const exists = (test: Value): Value => {
    const query = { ...select, body: { ...core, where: allOf(core.where, test) } };
    return { kind: "exists", query, type: BOOL, nullable: false };
  };
  const equal = condition("and", ...tests);
  if (!equal.nullable) return exists(equal);
  const results = [true, null, false].map((value) => constantOf(value, BOOL));
  return caseOf([exists(equal), exists(condition("isNull", equal))], results, context);
}
