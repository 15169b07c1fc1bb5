import { condition } from "../../../schema/expression-tools.js";
import type { Join, QueryExpression, Select, SelectCore } from "../../../schema/query-tree.js";
import { coreOf, replaceColumns, selectOf, verbatimNode } from "./nodes.js";

/** Of no type, so that it takes the type and collation of the other arm. */
const NULL = verbatimNode("NULL", { kind: "int" });

/**
 * All up to the last full join becomes one derived table: the left join, and then the right rows
 * that it left out. Earlier full joins get their turn when that table is printed.
 */
export function withoutFullJoin(select: Select): Select {
  const core = select.body as SelectCore;
  const at = core.from.findLastIndex(({ kind }) => kind === "full");
  if (at < 0) return select;
  const [left, right] = [core.from.slice(0, at), core.from[at]!];
  const alias = `dsm_full_${right.alias}`;
  const inside = new Set([...left, right].map((join) => join.alias));

  const used: (QueryExpression & { kind: "column" })[] = [];
  const rest = { ...select, with: [], body: { ...core, from: core.from.slice(at + 1) } };
  const outer = replaceColumns(rest, (column) => {
    const { source, column: name, stored: _stored, ...typed } = column;
    if (!inside.has(source!)) return undefined;
    const known = used.findIndex((each) => each.source === source && each.column === name);
    const place = known >= 0 ? known : used.push({ ...typed, source: source!, column: name }) - 1;
    return { ...column, source: alias, column: `c${place}` };
  });

  const query = selectOf(coreOf([], left, right.on));
  const matched = { kind: "exists", query, type: { kind: "bool" }, nullable: false } as const;
  const source = selectOf(
    coreOf(used, [...left, { ...right, kind: "left" }]),
    coreOf(
      used.map((column) => (column.source === right.alias ? column : NULL)),
      [{ ...right, kind: "inner", on: undefined }],
      condition("not", matched),
    ),
  );
  const from: Join[] = [{ kind: "inner", source, alias }, ...outer.body.from];
  return { ...outer, with: select.with, body: { ...outer.body, from } };
}
