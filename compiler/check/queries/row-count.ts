import { columnsIn, varies } from "../../schema/query-tools.js";
import { uniqueColumnSets } from "../blocks/indexes.js";
import type { Value } from "../expressions/context.js";
import type { JoinedSource } from "./sources.js";

/** Whether `where` picks at most one row, by giving the value of a unique key. */
export function findsOneRow(sources: readonly JoinedSource[], where: Value | undefined): boolean {
  const [source, other] = sources;
  if (!source) return true;
  if (other || !source.table) return false;
  if (source.table.kind === "single") return true;
  const { alias, liveRows } = source.join;
  const isFixed = (value: Value): boolean =>
    !varies(value) &&
    columnsIn(value).every((column) => column.source !== alias && !column.collation);
  const given = conjunctsOf(where).flatMap((test) => {
    if (test.kind !== "operation" || test.operator !== "=") return [];
    return test.operands.flatMap((side, index) =>
      side.kind === "column" && side.source === alias && isFixed(test.operands[1 - index]!)
        ? side.column
        : [],
    );
  });
  return uniqueColumnSets(source.table, liveRows !== undefined).some((columns) =>
    columns.every((column) => given.includes(column)),
  );
}

function conjunctsOf(test: Value | undefined): Value[] {
  if (!test) return [];
  return test.kind === "operation" && test.operator === "and"
    ? test.operands.flatMap(conjunctsOf)
    : [test];
}
