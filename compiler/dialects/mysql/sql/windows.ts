import { aggregatesIn, mapChildren } from "../../../model/query-tools.js";
import type { QueryExpression, Select, SelectCore, Window } from "../../../model/query-tree.js";
import { verbatimNode } from "./nodes.js";

const sortOf = ({ partitionBy, orderBy }: Window): string => JSON.stringify([partitionBy, orderBy]);

/**
 * MariaDB sorts once for windows whose keys each start another's, and so lets a short one join two
 * that differ. A first key of its own keeps each apart: always false, but no constant, since
 * MariaDB passes over those.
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
    const own = verbatimNode(`rand() > ${sorts.indexOf(sortOf(window)) + 1}`, { kind: "bool" });
    return { ...value, window: { ...window, partitionBy: [own, ...window.partitionBy] } };
  };
  return mapChildren(select, visit);
}
