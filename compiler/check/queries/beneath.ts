import type { Select, SelectCore } from "../../schema/query-tree.js";
import type { Value } from "../expressions/context.js";
import type { QueryContext } from "./context.js";
import { outputsOf } from "./outputs.js";
import type { Rows } from "./select.js";
import { derivedColumn, derivedSlots } from "./sources.js";

interface Rewrite {
  /** A value that the outer query needs, besides the result and what it is sorted by. */
  readonly extra: Value;
  readonly body?: (core: SelectCore) => Select["body"];
  readonly where?: (extra: Value) => Value;
}

/** Moves a query's core into a derived table, and sorts outside it by columns that it adds there. */
export function beneath(rows: Rows, { extra, body, where }: Rewrite, context: QueryContext): Rows {
  const { orderBy } = rows.select;
  const core = rows.select.body as SelectCore;
  const alias = context.aliases.take("result");
  const hidden = [extra, ...orderBy.map(({ expression }) => expression)].map((expression, at) => ({
    name: `dsm_hidden_${at}`,
    expression,
  }));
  const [mark, ...keys] = hidden.map(({ name, expression }) =>
    derivedColumn(expression, alias, name),
  );
  const widened = { ...core, outputs: [...core.outputs, ...hidden] };
  const source: Select = {
    kind: "select",
    with: [],
    body: body?.(widened) ?? widened,
    orderBy: [],
  };
  const outputs = { ...rows, slots: derivedSlots(rows, alias), rowOf: undefined };
  const outer: SelectCore = {
    kind: "core",
    distinct: core.distinct,
    outputs: outputsOf(outputs),
    from: [{ kind: "inner", source, alias }],
    where: where?.(mark!),
    groupBy: [],
  };
  const sorted = orderBy.map((ordering, at) => ({ ...ordering, expression: keys[at]! }));
  return { ...outputs, select: { kind: "select", with: [], body: outer, orderBy: sorted } };
}
