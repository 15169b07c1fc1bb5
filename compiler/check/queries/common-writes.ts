import type { ast } from "../../../grammar/index.js";
import type { Statement } from "../../schema/query-tree.js";
import type { QueryWrite } from "../../schema/query.js";
import { requires } from "../expressions/constructs.js";
import { fail, misplaced } from "../expressions/context.js";
import type { QueryContext } from "./context.js";
import { checkInsert } from "./insert.js";
import type { Outputs } from "./outputs.js";
import { checkDelete, checkUpdate, type CheckedStatement } from "./writes.js";

export function checkWrite(
  node: ast.Insert | ast.Update | ast.Delete,
  outer: QueryContext,
): CheckedStatement | undefined {
  const { models } = outer.body.tables;
  const { text } = node.table.name;
  const model = models.get(text) ?? models.get(outer.body.tables.ownerOf(text) ?? "");
  const context = {
    ...outer,
    writtenTable: outer.commonWrites && model?.table,
    writesOneRow:
      node.kind === "insert" &&
      node.source?.kind !== "select" &&
      (node.source?.rows.length ?? 1) === 1,
  };
  if (node.kind === "insert") return checkInsert(node, context);
  return node.kind === "update" ? checkUpdate(node, context) : checkDelete(node, context);
}

/** A write in `with`. With no `returning`, it is a table of no columns. */
export function checkCommonWrite(
  node: ast.CommonWrite,
  statement: ast.Statement,
  context: QueryContext,
): { statement: Statement; outputs: Outputs } | undefined {
  if (statement !== context.root || !context.commonWrites)
    return misplaced({ ...context, place: "a view or a subquery" }, node.write, "A write");
  const checked = checkWrite(node.write, context);
  if (!requires("write in with", node.name, context) || !checked) return undefined;
  if (!standsAlone(checked.write!, node.write, context)) return undefined;
  context.commonWrites.push(checked.write!);
  const outputs = checked.outputs ?? { slots: [], sqlNames: [], items: [] };
  return { statement: checked.statement, outputs };
}

/** The runtime follows up a write from the rows that it returns, and these do not reach it. */
export function standsAlone(
  { follow }: QueryWrite,
  node: ast.Statement,
  context: QueryContext,
): boolean {
  if (follow.length === 0) return true;
  fail(context, node.kind === "select" ? node : node.table, "invalid-clause", {
    problem: `This write must be followed up for \`${follow[0]}\`, which a statement with a write in \`with\` does not allow`,
    remedy: "Make it a statement of its own, parted by `;`.",
  });
  return false;
}
