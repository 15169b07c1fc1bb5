// Queries that MariaDB 10.11 takes and answers wrongly, put in forms that it answers rightly.
import { condition } from "../../../schema/expression-tools.js";
import {
  aggregatesIn,
  columnsIn,
  keyOf,
  mapChildren,
  readsTable,
} from "../../../schema/query-tools.js";
import type {
  CommonTable,
  QueryExpression,
  Select,
  SelectCore,
  Window,
} from "../../../schema/query-tree.js";
import { coreOf, selectOf, verbatimNode } from "./nodes.js";

/** False, but not a constant that the planner could pass over. No two numbers give the same text. */
const never = (number = 0): QueryExpression =>
  verbatimNode(`rand() > ${number + 1}`, { kind: "bool" });

const sortOf = ({ partitionBy, orderBy }: Window): string => JSON.stringify([partitionBy, orderBy]);

/**
 * MariaDB sorts once for windows whose keys each start another's, and so lets a short one join two
 * that differ. A first key of its own keeps each apart.
 */
export function withWindowsApart(select: Select): Select {
  const values = [...(select.body as SelectCore).outputs, ...select.orderBy];
  const terms = values.flatMap(({ expression }) => aggregatesIn(expression));
  const sorts = [...new Set(terms.flatMap(({ window }) => (window ? sortOf(window) : [])))];
  // Each of these is printed with a second, shorter window.
  const hasFraction = terms.some(({ name }) => name === "percent_rank" || name === "cume_dist");
  if (sorts.length < (hasFraction ? 2 : 3)) return select;

  const visit = (value: QueryExpression): QueryExpression => {
    if (!aggregatesIn(value).some((term) => terms.includes(term))) return value;
    if (value.kind !== "aggregate" || !value.window) return mapChildren(value, visit);
    const { window } = value;
    const own = never(sorts.indexOf(sortOf(window)));
    return { ...value, window: { ...window, partitionBy: [own, ...window.partitionBy] } };
  };
  return mapChildren(select, visit);
}

/** Where it finds that `DISTINCT` leaves one row, MariaDB forgets the `OFFSET`. */
export function withOffsetApart(select: Select): Select {
  const core = select.body as SelectCore;
  if (!core.distinct || !select.offset) return select;
  const alias = "dsm_distinct";
  const outputs = core.outputs.map(({ name, expression }) => {
    const { type, nullable } = expression;
    const collation = expression.kind === "column" ? expression.collation : undefined;
    const column = {
      kind: "column",
      source: alias,
      column: name,
      type,
      nullable,
      collation,
    } as const;
    return { name, expression: column };
  });
  const keys = core.outputs.map(({ expression }) => keyOf(expression));
  const orderBy = select.orderBy.map((ordering) => ({
    ...ordering,
    expression: outputs[keys.indexOf(keyOf(ordering.expression))]!.expression,
  }));
  const body = coreOf([], [{ kind: "inner", source: selectOf(core), alias }]);
  return { ...select, body: { ...body, outputs }, orderBy };
}

/** A part of an outer join's condition that reads only the query around it is dropped. */
export function withJoinsWhole(core: SelectCore): SelectCore {
  if (core.from.every(({ kind }) => kind === "inner")) return core;
  const own = core.from.map(({ alias }): string | undefined => alias);
  const keep = (test: QueryExpression): QueryExpression => {
    if (test.kind === "operation" && ["and", "or"].includes(test.operator)) {
      return { ...test, operands: test.operands.map(keep) };
    }
    const columns = columnsIn(test);
    const isOuter = columns.length > 0 && !columns.some(({ source }) => own.includes(source));
    return isOuter ? condition("or", test, never()) : test;
  };
  const from = core.from.map((join) => (join.on ? { ...join, on: keep(join.on) } : join));
  return { ...core, from };
}

/** A view that has a common table it does not use fails for want of rights to the tables in it. */
export function withoutUnusedTables(select: Select): Select {
  const kept = select.with.reduceRight<CommonTable[]>(
    (later, table) =>
      readsTable({ ...select, with: later }, table.name) ? [table, ...later] : later,
    [],
  );
  return kept.length < select.with.length ? { ...select, with: kept } : select;
}
