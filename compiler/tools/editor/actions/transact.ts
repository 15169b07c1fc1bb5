import type { Table } from "../../transfer/table.js";
import type { Edited } from "../protocol.js";
import { malformed, withProblems } from "../refused.js";
import type { Reversal } from "../undo-slot.js";
import type { Workspace } from "../workspace.js";

export interface Edit extends Omit<Edited, "undo"> {
  readonly reverse: Reversal | undefined;
}

/** What an edit has read and checked cannot change before it writes. */
export function isolated<Result>(
  { dataset }: Workspace,
  work: () => Promise<Result>,
): Promise<Result> {
  return dataset.db.transaction(work, { isolation: "repeatableRead", retries: 3 });
}

/** Makes an edit in one transaction, and keeps the way back from it. */
export async function transact(
  workspace: Workspace,
  name: string,
  edit: (table: Table) => Promise<Edit>,
): Promise<Edited> {
  const table = workspace.dataset.table(name);
  if (table.definition.kind === "view") malformed("a view cannot be changed");
  const work = isolated(workspace, () => edit(table));
  const { reverse, ...edited } = await withProblems(table.model, work);
  return { ...edited, undo: workspace.undo.hold(reverse) };
}

export async function undo(workspace: Workspace, { edit }: { edit: number }): Promise<Edited> {
  await isolated(workspace, workspace.undo.reversalOf(edit));
  workspace.undo.hold(undefined);
  return { count: 1 };
}
