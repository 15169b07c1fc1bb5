import { walk, type ast } from "../../../grammar/index.js";
import type { CommonTable } from "../../schema/query-tree.js";
import { fail } from "../expressions/context.js";
import type { QueryContext, Table } from "./context.js";
import { requireDistinctNames } from "./outputs.js";
import { checkRecursive } from "./recursion.js";
import { checkSelect, type Rows } from "./select.js";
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
    const recursive = statement.with!.recursive && usesOf(name, node.select).length > 0;
    const inner = { ...context, body: { ...context.body, used: new Set<Table>() } };
    const checked = recursive
      ? checkRecursive(node, entry, inner)
      : withColumnNames(passingStored(checkSelect(node.select, inner), inner), node, context);
    const used = [...inner.body.used];
    for (const table of used) context.body.used.add(table);
    const rows = checked && requireDistinctNames(checked, context) ? checked : undefined;
    commonTables.set(name, { ...entry, rows, used });
    if (rows) tables.push({ name: entry.sqlName, recursive, query: rows.select });
  }
  return { tables, context };
}

export function usesOf(table: string, root: ast.Node): ast.TableSource[] {
  const uses: ast.TableSource[] = [];
  walk(root, (node) => {
    if (node.kind === "tableSource" && node.name.text === table) uses.push(node);
  });
  return uses;
}

/** Applies `name(a, b)`. Only the names that the source uses change, and not those in the SQL. */
export function withColumnNames(
  rows: Rows | undefined,
  { name, columns }: ast.CommonTable,
  context: QueryContext,
): Rows | undefined {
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
