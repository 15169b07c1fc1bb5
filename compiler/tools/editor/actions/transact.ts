import type { Table } from "../../transfer/table.js";
import type { Reversal } from "../history.js";
import type { Edited, RequestOf } from "../protocol.js";
import { malformed, withProblems } from "../refused.js";
import type { Action, Workspace } from "../workspace.js";

export interface Edit extends Omit<Edited, "undo"> {
  readonly reverse: Reversal | undefined;
}

/** What an edit has read and checked cannot change before it writes. */
function isolated<Result>({ dataset }: Workspace, work: () => Promise<Result>): Promise<Result> {
  return dataset.db.transaction(work, { isolation: "repeatableRead", retries: 3 });
}

type EditName =
  "insert" | "link" | "update" | "write" | "writeAll" | "duplicate" | "delete" | "restore";

/** An action that makes its edit in one transaction, and keeps the way back from it. */
export function edit<Name extends EditName>(
  make: (table: Table, request: RequestOf<Name>) => Promise<Edit>,
): (workspace: Workspace, request: RequestOf<Name>) => Promise<Edited> {
  return async (workspace, request) => {
    const table = workspace.dataset.table(request.table);
    if (table.definition.kind === "view") malformed("a view cannot be changed");
    const work = isolated(workspace, () => make(table, request));
    const { reverse, ...edited } = await withProblems(table.model, work);
    return { ...edited, undo: workspace.history.hold(reverse, edited.count) };
  };
}

export const undo: Action<"undo"> = async (workspace, { edit }) => ({
  count: 1,
  undo: await workspace.history.undo(edit, (reverse) => isolated(workspace, reverse)),
});
