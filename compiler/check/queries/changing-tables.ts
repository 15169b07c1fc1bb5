// While a write runs, PostgreSQL shows its subqueries the old rows, and the others some new ones.
import type { ast } from "../../../grammar/index.js";
import type { ForeignKey, Model, ReferentialAction } from "../../schema/schema.js";
import { fail } from "../expressions/context.js";
import type { FieldValue } from "./assignments.js";
import { tablesBeneath, type QueryContext, type Table } from "./context.js";

/** `written` are the fields that are set in rows that were there, or `rows` for a delete. */
export function whileChanging(
  context: QueryContext,
  clause: string,
  model: Model,
  written: readonly FieldValue[] | "rows",
): QueryContext {
  const isSetOff = ({ onDelete, onUpdate, targetFields }: ForeignKey): boolean =>
    written === "rows"
      ? writes(onDelete)
      : writes(onUpdate) && written.some(({ field }) => targetFields.includes(field));
  const reached = new Set([model]);
  for (const parent of reached) {
    const follows = (key: ForeignKey): boolean =>
      key.target === parent.name &&
      (parent === model ? isSetOff(key) : writes(key.onDelete) || writes(key.onUpdate));
    for (const child of context.body.tables.models.values())
      if (child.foreignKeys.some(follows)) reached.add(child);
  }
  const tables = new Set([...reached].map(({ table }) => table));
  return { ...context, changing: { tables, clause } };
}

function writes(action: ReferentialAction): boolean {
  return action !== "noAction" && action !== "restrict";
}

export function refuseChanging(
  { name }: ast.TableSource,
  read: readonly Table[],
  context: QueryContext,
): void {
  const { changing } = context;
  if (!changing || !tablesBeneath(read).some((table) => changing.tables.has(table))) return;
  fail(context, name, "invalid-clause", {
    problem: `${changing.clause} cannot read \`${name.text}\`, which this statement is changing`,
    remedy: "Databases differ in which rows they would show. Read it in a statement of its own.",
  });
}
