import type { ast } from "../../../grammar/index.js";
import { partColumns } from "../../schema/expression-tools.js";
import type { OnConflict } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { listOf } from "../../util/wording.js";
import { uniqueColumnSets } from "../blocks/indexes.js";
import { fail, misplaced } from "../expressions/context.js";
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
  outer: QueryContext,
): { clause: OnConflict; values: FieldValue[] } | undefined {
  const key = checkConflictKey(
    node,
    target,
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
  const values = checkSet(node.assignments, target, context);
  const where = allOf(target.join.liveRows, checkWhere(node.where, context));
  return key && values && { clause: { ...key, set: toAssignments(values), where }, values };
}

function checkConflictKey(
  node: ast.OnConflict,
  { table: model, broken }: Target,
  context: QueryContext,
): Pick<OnConflict, "columns" | "index" | "indexWhere"> | undefined {
  if (node.targetWhere) {
    return misplaced(
      context,
      node.targetWhere,
      "A condition",
      "Name only the fields; their index's own condition is added.",
    );
  }
  if (node.target.length === 0 && node.action === "nothing") return { columns: [] };
  const slots = allPresent(node.target.map((part) => checkSlot(part, context)));
  if (!slots) return undefined;
  const columns = valuesOf({ slots }).map((value) => (value.kind === "column" ? value.column : ""));
  const matches = (set: readonly (string | undefined)[]): boolean =>
    set.length === columns.length && set.every((column) => columns.includes(column!));

  if (model.key && matches(model.key.fields.map(({ column }) => column))) return { columns };
  const indexes = model.indexes.filter((index) => index.unique && matches(partColumns(index)));
  const index = indexes.find(({ where }) => !where) ?? indexes[0];
  if (index) return { columns, index: index.name, indexWhere: index.where };
  if (broken) return undefined;

  const nameOf = (column: string): string =>
    model.columns.find((field) => field.column === column)!.path.join(".");
  const choices = uniqueColumnSets(model, true).map((set) => `(${set.map(nameOf).join(", ")})`);
  return fail(context, node.target[0] ?? node, "invalid-clause", {
    problem: `\`on conflict\` must name the fields of a key or unique index of \`${model.name}\``,
    remedy: choices.length > 0 ? `Write ${listOf(choices)}.` : undefined,
  });
}
