import { spellName, type ast } from "../../../grammar/index.js";
import { columnOf } from "../../schema/expression-tools.js";
import type { OnConflict } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { listOf } from "../../util/wording.js";
import { uniqueColumnSets } from "../blocks/indexes.js";
import type { Expression } from "../../schema/expression.js";
import { childrenOf } from "../../schema/query-tools.js";
import type { ColumnField, Model } from "../../schema/schema.js";
import { checkCondition } from "../expressions/check-expression.js";
import { requires } from "../expressions/constructs.js";
import { fail, type Value } from "../expressions/context.js";
import { checkSet, toAssignments, type FieldValue } from "./assignments.js";
import { whileChanging } from "./changing-tables.js";
import { enter, within, type QueryContext } from "./context.js";
import { checkSlot, valuesOf } from "./outputs.js";
import { checkWhere } from "./select.js";
import { tableSlots } from "./sources.js";
import { allOf, type Target } from "./writes.js";

export function checkOnConflict(
  node: ast.OnConflict,
  target: Target,
  given: readonly ColumnField[],
  outer: QueryContext,
): { clause: OnConflict; values: FieldValue[] } | undefined {
  const key = checkConflictKey(
    node,
    target,
    given,
    within({ ...outer, scope: { sources: [target] } }, "`on conflict`"),
  );
  if (node.action === "nothing") return key && { clause: { ...key, set: [] }, values: [] };

  if (target.name === "excluded" || target.table.table.toLowerCase() === "excluded") {
    return fail(outer, node, "invalid-clause", {
      problem:
        "`do update` cannot tell a table called `excluded` from the row that was not inserted",
      remedy: "Give the table another alias, or another name with `@@table`.",
    });
  }
  const excluded = {
    name: "excluded",
    owner: target.owner,
    slots: tableSlots(target.table, "excluded"),
    broken: target.broken ?? false,
    qualifiedOnly: true,
  };
  const entered = enter(node, { sources: [target, excluded] }, outer);
  const context = outer.writesOneRow
    ? entered
    : whileChanging(entered, "The `do update` of several rows", target.table, []);
  const values = checkSet(
    node.anyKey ? withExcluded(node.assignments) : node.assignments,
    target,
    context,
  );
  const where = allOf(target.join.liveRows, checkWhere(node.where, context));
  return key && values && { clause: { ...key, set: toAssignments(values), where }, values };
}

type ConflictKey = Pick<OnConflict, "columns" | "index" | "indexWhere" | "parts">;

function checkConflictKey(
  node: ast.OnConflict,
  { table: model, broken }: Target,
  given: readonly ColumnField[],
  context: QueryContext,
): ConflictKey | undefined {
  if (node.target.length === 0 && !node.constraint && node.action === "nothing")
    return { columns: [] };
  const slots = allPresent(node.target.map((part) => checkSlot(part, context)));
  const where = node.targetWhere && checkCondition(node.targetWhere, context);
  if (!slots || (node.targetWhere && !where)) return undefined;
  const written = valuesOf({ slots }).map(shapeOf);
  const keys = keysOf(model);
  const fitting = keys.filter(({ name, parts }) => {
    if (node.constraint) return name.toLowerCase() === node.constraint.text.toLowerCase();
    // With no key named, one that the database makes anew cannot be the one that conflicts.
    const isMade = (part: Expression): boolean =>
      model.columns.some(
        (field) =>
          field.auto && !given.includes(field) && shapeOf(part) === shapeOf(columnOf(field)),
      );
    if (written.length === 0) return !parts.some(isMade);
    return (
      parts.length === written.length && parts.every((part) => written.includes(shapeOf(part)))
    );
  });
  const key =
    written.length === 0
      ? fitting.length === 1 && fitting[0]
      : (fitting.find((each) => !each.where) ??
        fitting.find(
          (each) => !where || fitting.length === 1 || shapeOf(each.where!) === shapeOf(where),
        ));
  if (key) {
    const columns = key.parts.flatMap((part) => (part.kind === "column" ? part.column : []));
    const named = valuesOf({ slots }).flatMap((part) =>
      part.kind === "column" ? part.column : [],
    );
    const index = key === keys[0] && model.key ? {} : { index: key.name, indexWhere: key.where };
    if (columns.length === key.parts.length)
      return { columns: named.length > 0 ? named : columns, ...index };
    return requires("conflict on formula", node.target[0] ?? node, context)
      ? { columns, parts: key.parts, ...index }
      : undefined;
  }
  if (broken) return undefined;

  const nameOf = (column: string): string =>
    model.columns.find((field) => field.column === column)!.path.join(".");
  const choices = uniqueColumnSets(model, true).map((set) => `(${set.map(nameOf).join(", ")})`);
  const formulas = keys.filter(({ parts }) => parts.some(({ kind }) => kind !== "column"));
  choices.push(...formulas.map(({ name }) => `on constraint ${spellName(name)}`));
  return fail(context, node.constraint ?? node.target[0] ?? node, "invalid-clause", {
    problem: `\`on conflict\` must name the fields of a key or unique index of \`${model.name}\``,
    remedy: choices.length > 0 ? `Write ${listOf(choices)}.` : undefined,
  });
}

function keysOf({
  key,
  indexes,
}: Model): { name: string; parts: Expression[]; where?: Expression | undefined }[] {
  const unique = indexes
    .filter((index) => index.unique)
    .map(({ name, parts, where }) => ({
      name,
      parts: parts.map(({ expression }) => expression),
      where,
    }));
  return key ? [{ name: key.name, parts: key.fields.map(columnOf) }, ...unique] : unique;
}

/** Equal for a part of an index and the same formula in a statement. */
function shapeOf(value: Value): string {
  if (value.kind === "column") return JSON.stringify(value.column);
  if (value.kind === "constant") return `=${JSON.stringify(value.value)}`;
  const head =
    "operator" in value ? value.operator : "name" in value ? value.name : value.type.kind;
  return `${head}(${childrenOf(value).map(shapeOf).join()})`;
}

/** MySQL's `values(field)` is `excluded.field`. */
function withExcluded<Node>(node: Node): Node {
  if (Array.isArray(node)) return node.map(withExcluded) as Node;
  if (typeof node !== "object" || node === null || !("kind" in node)) return node;
  const call = node as unknown as ast.Expression;
  const [field] =
    call.kind === "call" && call.name.text.toLowerCase() === "values" ? call.arguments : [];
  if (field?.kind === "reference")
    return { ...field, path: [{ ...field.path[0], text: "excluded" }, ...field.path] } as Node;
  return Object.fromEntries(
    Object.entries(node).map(([key, child]) => [key, withExcluded(child)]),
  ) as Node;
}
