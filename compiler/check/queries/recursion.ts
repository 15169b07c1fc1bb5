import type { ast } from "../../../grammar/index.js";
import { scaleOf } from "../../schema/expression-numbers.js";
import { sharedOrigins } from "../../schema/origins.js";
import { aggregatesIn } from "../../schema/query-tools.js";
import type { SelectCore } from "../../schema/query-tree.js";
import { fail, placed, type Value } from "../expressions/context.js";
import { convert } from "../expressions/convert.js";
import { answersTo, mapLeaves } from "../expressions/scope.js";
import { decimalResult, describeType, INT } from "../expressions/types.js";
import { usesOf, withColumnNames } from "./common-tables.js";
import type { CommonTableEntry, QueryContext } from "./context.js";
import { constantOf } from "../../schema/expression-tools.js";
import { allPresent } from "../../util/collections.js";
import { requires } from "../expressions/constructs.js";
import { checkCount, nullsGoFirst } from "./ordering.js";
import { valuesOf } from "./outputs.js";
import type { Rows } from "./select.js";
import { armsOf, checkArms, combine, hintsFrom, type Arm } from "./set-operations.js";

type Entry = Omit<CommonTableEntry, "rows">;

/** A running total grows at each step, so a decimal gets this many digits before its point. */
const WHOLE_DIGITS = 38;
const PLAINLY_SORTED = ["int", "long", "bigint", "float", "string", "date", "datetime", "time"];

/**
 * The recursive part reads the table's own columns, whose types depend on that part. So it is
 * checked in silence until they stop widening, and then once more for real.
 */
export function checkRecursive(
  node: ast.CommonTable,
  entry: Entry,
  context: QueryContext,
): Rows | undefined {
  const invalid = (place: ast.NodeBase, rule: string, where = context): undefined =>
    fail(where, place, "invalid-recursion", { name: node.name.text, rule });
  const arms = armsOf(node.select.body).map(withoutParentheses);
  const last = arms.at(-1)!;
  const broken = brokenRule(node, last, context);
  if (broken) return invalid(...broken);
  const anchors = checkArms(arms.slice(0, -1), context, []);
  const start =
    anchors && (anchors.length === 1 ? anchors[0] : combine(arms.slice(0, -1), anchors, context));
  const named = withColumnNames(start, node, context);
  if (!anchors || !named) return undefined;

  const step = (known: Rows, where: QueryContext): Rows | undefined => {
    const commonTables = new Map(where.commonTables).set(node.name.text, { ...entry, rows: known });
    const [checked] = checkArms(arms.slice(-1), { ...where, commonTables }, hintsFrom(known)) ?? [];
    if (
      checked &&
      valuesOf(checked).flatMap(aggregatesIn).length +
        (checked.select.body as SelectCore).groupBy.length >
        0
    ) {
      return invalid(last.node, "cannot group or use window functions in its last part", where);
    }
    const rows = checked && combine(arms, [...anchors, capped(checked, where)], where);
    return (
      rows && {
        ...rows,
        items: named.items,
        slots: rows.slots.map((slot, index) => ({
          ...slot,
          name: named.slots[index]!.name,
          declared: named.slots[index]!.declared,
        })),
      }
    );
  };

  const silent = (): QueryContext => ({
    ...context,
    aliases: context.aliases.copy(),
    report() {},
    onReference() {},
    recordScope() {},
    define: ({ text, range }) => ({ name: text, location: { file: context.file, ...range } }),
  });
  // Each round can widen a column from the one beside it, through every kind of number.
  let known = named;
  for (let round = 0; round < valuesOf(named).length + 4; round++) {
    const next = step(known, silent());
    if (!next || !hasWidened(known, next)) break;
    known = next;
  }
  const rows = step(known, context);
  if (!rows || !hasWidened(known, rows))
    return rows && withQueue(rows, start!, node.select, context);
  return invalid(last.node, "cannot gain decimals at each step; fix them with `round` or `cast`");
}

/** `order by` picks the row that the recursion takes up next, and `limit` stops it. */
function withQueue(
  rows: Rows,
  first: Rows,
  node: ast.Select,
  context: QueryContext,
): Rows | undefined {
  if (node.orderBy.length === 0 && !node.limit && !node.offset) return rows;
  if (!requires("ordered recursion", node.orderBy[0] ?? node.limit ?? node.offset!, context))
    return undefined;
  const last = withoutParentheses(armsOf(node.body).at(-1)!).node as ast.SelectCore;
  const textOf = (each: ast.Expression): string | undefined =>
    each.kind === "reference"
      ? each.path.map(({ text }) => text.toLowerCase()).join(".")
      : undefined;
  const orderBy = allPresent(
    node.orderBy.map(({ expression: key, direction, nulls }) => {
      const name = textOf(key);
      const places = [
        key.kind === "number" ? Number(key.text) - 1 : -1,
        ...[first, rows].map(({ slots }) => slots.findIndex((slot) => answersTo(slot, name ?? ""))),
        last.items.findIndex(
          (item) => item.kind === "resultColumn" && name && textOf(item.expression) === name,
        ),
      ];
      const at = places.find((place) => rows.slots[place]?.kind === "value");
      const column = at === undefined ? undefined : valuesOf({ slots: [rows.slots[at]!] })[0];
      if (
        !column ||
        !PLAINLY_SORTED.includes(column.type.kind) ||
        valuesOf(rows).length > rows.slots.length
      )
        return fail(context, key, "invalid-clause", {
          problem: "A recursion can be sorted only by its own columns of numbers, text or times",
        });
      const descending = direction === "desc";
      const expression = { ...constantOf(at! + 1, INT), nullable: column.nullable };
      return { expression, descending, nullsFirst: nullsGoFirst(nulls, descending, context) };
    }),
  );
  const limit = node.limit && checkCount(node.limit, "limit", context);
  const offset = node.offset && checkCount(node.offset, "offset", context);
  return orderBy && { ...rows, select: { ...rows.select, orderBy, limit, offset } };
}

function withoutParentheses(arm: Arm): Arm {
  const { node } = arm;
  if (node.kind !== "select" || node.body.kind !== "selectCore") return arm;
  const hasClauses = node.with ?? node.limit ?? node.offset ?? node.locking ?? node.orderBy[0];
  return hasClauses || node.withDeleted ? arm : { ...arm, node: node.body };
}

function hasWidened(before: Rows, after: Rows): boolean {
  const earlier = valuesOf(before);
  const typeOf = (value: Value): string =>
    JSON.stringify([
      describeType(value.type),
      value.nullable,
      value.scalar,
      "collation" in value && Boolean(value.collation),
      sharedOrigins([value]),
    ]);
  return valuesOf(after).some((value, index) => typeOf(value) !== typeOf(earlier[index]!));
}

function capped(rows: Rows, context: QueryContext): Rows {
  const cap = (value: Value): Value => {
    if (value.type.kind !== "decimal" || value.kind === "column" || value.kind === "constant")
      return value;
    const type = decimalResult(WHOLE_DIGITS, scaleOf(value.type), [value], context);
    return placed(convert(value, type, context), value, context);
  };
  return {
    ...rows,
    slots: rows.slots.map((slot) =>
      mapLeaves(slot, (leaf) => ({ ...leaf, value: cap(leaf.value) })),
    ),
  };
}

/** The first rule on the shape of a recursive table that it breaks, and where. */
function brokenRule(
  node: ast.CommonTable,
  last: Arm,
  context: QueryContext,
): [ast.NodeBase, string] | undefined {
  const { select } = node;
  const [use, another] = usesOf(node.name.text, select, context);
  const from = last.node.kind === "selectCore" ? last.node.from : undefined;
  const joins = from?.joins ?? [];
  const position = [from?.first, ...joins.map(({ source }) => source)].indexOf(use);
  const mayBeAbsent = joins.some(({ type }, index) =>
    index === position - 1
      ? type === "left" || type === "full"
      : index >= position && (type === "right" || type === "full"),
  );

  if (last.operation?.operator !== "union")
    return [node.name, "must be a first `select`, then `union`, then one that reads it"];
  if (another || position < 0)
    return [
      position < 0 ? use! : another!,
      "can be read only once, in the `from` of its last part",
    ];
  if (mayBeAbsent) return [use!, "cannot be on the optional side of an outer join"];
  // SQLite cannot run the first, and MariaDB never ends the second.
  if (joins[position - 1]?.type === "right")
    return [use!, "cannot follow `right join`; put it first, before `left join`"];
  if (last.node.kind === "selectCore" && last.node.distinct)
    return [last.node, "cannot have `distinct` in its last part; use a plain `union`"];
  const hasClauses = select.with || select.withDeleted || select.locking;
  return hasClauses ? [node.name, "cannot have a `with` or a `for update` of its own"] : undefined;
}
