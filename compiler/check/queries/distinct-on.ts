import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import { aggregatesIn, keyOf } from "../../schema/query-tools.js";
import type { AggregateTerm, SelectCore } from "../../schema/query-tree.js";
import { allHave, requires } from "../expressions/constructs.js";
import { fail, type Value } from "../expressions/context.js";
import { INT, LONG } from "../expressions/types.js";
import { beneath } from "./beneath.js";
import { within, type QueryContext } from "./context.js";
import { checkOrderBy } from "./ordering.js";
import type { Outputs } from "./outputs.js";
import type { Rows } from "./select.js";

/** Its keys are read as those of `order by` are. */
export function checkDistinctOn(
  nodes: readonly ast.Expression[],
  outputs: Outputs | undefined,
  context: QueryContext,
): Value[] | undefined {
  const orderings = nodes.map(
    (expression) => ({ kind: "ordering", expression, range: expression.range }) as const,
  );
  const keys = checkOrderBy(orderings, outputs, within(context, "`distinct on`"));
  if (keys?.length !== 0) return keys?.map(({ expression }) => expression);
  return fail(context, nodes[0] ?? context.root, "invalid-clause", {
    problem: "`distinct on` needs a field",
  });
}

/** Keeps the first row, in the query's order, of those that share their keys. */
export function withDistinctOn(
  rows: Rows,
  keys: readonly Value[],
  node: ast.Expression,
  context: QueryContext,
): Rows | undefined {
  const { orderBy } = rows.select;
  const wanted = new Set(keys.map(keyOf));
  const stray = orderBy
    .slice(0, wanted.size)
    .find(({ expression }) => !wanted.has(keyOf(expression)));
  if (stray) {
    const problem = "With `distinct on`, `order by` must start with its keys";
    return fail(context, stray.expression, "invalid-clause", { problem });
  }
  const values = [...keys, ...orderBy.map(({ expression }) => expression)];
  const hasWindow = values.flatMap(aggregatesIn).some(({ window }) => window);
  if (hasWindow && !requires("distinct on", node, context)) return undefined;
  if (allHave("distinct on", context)) {
    const body = { ...(rows.select.body as SelectCore), distinctOn: keys };
    return { ...rows, select: { ...rows.select, body } };
  }
  const extra: AggregateTerm = {
    kind: "aggregate",
    ...{
      name: "row_number",
      operands: [],
      distinct: false,
      orderBy: [],
      type: LONG,
      nullable: false,
    },
    window: { partitionBy: keys, orderBy: orderBy.slice(wanted.size) },
  };
  return beneath(
    rows,
    { extra, where: (place) => condition("=", place, constantOf(1, INT)) },
    context,
  );
}
