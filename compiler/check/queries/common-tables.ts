import { walk, type ast } from "../../../grammar/index.js";
import type { CommonTable, Statement } from "../../schema/query-tree.js";
import { fail } from "../expressions/context.js";
import type { CommonTableEntry, QueryContext, RowSet, Table } from "./context.js";
import { allHave } from "../expressions/constructs.js";
import { checkCommonWrite } from "./common-writes.js";
import type { Outputs } from "./outputs.js";
import { checkRecursive } from "./recursion.js";
import { checkSelect } from "./select.js";
import { passingStored } from "./sources.js";

/** Gives a statement's common tables, and the context that the rest of it is checked in. */
export function checkWith(
  statement: ast.Statement,
  outer: QueryContext,
): { tables: CommonTable[]; context: QueryContext } {
  const commonTables = new Map(outer.commonTables);
  const context = {
    ...outer,
    commonTables,
    withDeleted: outer.withDeleted || statement.withDeleted,
  };
  const tables: CommonTable[] = [];
  const names = new Set<string>();
  for (const node of statement.with?.tables ?? []) {
    const name = node.name.text;
    if (names.has(name)) fail(context, node.name, "duplicate-table", { name });
    names.add(name);
    const entry = {
      declared: context.define(node.name),
      sqlName: context.aliases.takeForTable(name),
    };
    const inner = { ...context, body: { ...context.body, used: new Set<Table>() } };
    const recursive = node.kind === "commonTable" && isRecursive(node, statement.with!, context);
    const { rows, query } = checkCommonTable(node, statement, recursive && entry, inner) ?? {};
    const used = [...inner.body.used];
    for (const table of used) context.body.used.add(table);
    commonTables.set(name, { ...entry, rows, used });
    // It changes only the plan, so a database that lacks the words goes without.
    const materialized =
      node.kind === "commonTable" && allHave("materialized", context)
        ? node.materialized
        : undefined;
    if (rows && query) tables.push({ name: entry.sqlName, recursive, materialized, query });
  }
  return { tables, context };
}

function isRecursive(
  { name, select }: ast.CommonTable,
  { recursive }: ast.With,
  context: QueryContext,
): boolean {
  const { tables } = context.body;
  const hidesTable =
    context.commonTables.has(name.text) || tables.has(name.text) || tables.ownerOf(name.text);
  const mayRecurse = recursive || (!hidesTable && allHave("unmarked recursion", context));
  return mayRecurse && usesOf(name.text, select, context).length > 0;
}

function checkCommonTable(
  node: ast.CommonTable | ast.CommonWrite,
  statement: ast.Statement,
  recursion: false | Omit<CommonTableEntry, "rows">,
  context: QueryContext,
): { rows: RowSet | undefined; query: Statement } | undefined {
  if (node.kind === "commonWrite") {
    const checked = checkCommonWrite(node, statement, context);
    return (
      checked && { rows: withColumnNames(checked.outputs, node, context), query: checked.statement }
    );
  }
  const rows = recursion
    ? checkRecursive(node, recursion, context)
    : withColumnNames(passingStored(checkSelect(node.select, context), context), node, context);
  return rows && { rows, query: rows.select };
}

export function usesOf(table: string, root: ast.Node, { body }: QueryContext): ast.TableSource[] {
  const uses: ast.TableSource[] = [];
  walk(root, (node) => {
    if (node.kind !== "tableSource" || node.schema) return;
    const { text } = node.name;
    if (text === table || (text.toLowerCase() === table.toLowerCase() && !body.tables.has(text)))
      uses.push(node);
  });
  return uses;
}

/** Applies `name(a, b)`. Only the names that the source uses change, and not those in the SQL. */
export function withColumnNames<Named extends Outputs>(
  rows: Named | undefined,
  { name, columns }: Pick<ast.CommonTable, "name" | "columns">,
  context: QueryContext,
): Named | undefined {
  if (!rows || !columns) return rows;
  if (columns.length !== rows.slots.length) {
    return fail(context, name, "column-count-mismatch", {
      what: `\`${name.text}\``,
      expected: columns.length,
      actual: rows.slots.length,
    });
  }
  const slots = rows.slots.map((slot, index) => ({
    ...slot,
    name: columns[index]!.text,
    declared: context.define(columns[index]!),
  }));
  return { ...rows, slots, items: columns };
}
