import type { Rename } from "../../changes/changes.js";
import { step, type Step } from "../../changes/step.js";
import { describeRename } from "./summaries.js";

export interface RenameAction extends Rename {
  /** What is renamed, for the summary: "table", "index". */
  readonly kind: string;
  /** `last` is false on the way to a temporary name, when no rename has been completed yet. */
  readonly statement: (from: string, to: string, last: boolean) => string;
}

/**
 * Renames within one namespace, which may swap names or change only their case. Whatever holds a
 * name that is wanted moves to a temporary one first, in reverse order.
 */
export function renameSteps(actions: readonly RenameAction[]): Step[] {
  const wanted = new Set(actions.map(({ to }) => to.toLowerCase()));
  const moves = actions.map((action, index) => ({
    action,
    via: wanted.has(action.from.toLowerCase()) ? `dsm_renaming_${index + 1}` : action.from,
  }));
  const aside = moves
    .filter(({ action, via }) => via !== action.from)
    .map(({ action, via }) => action.statement(action.from, via, false));
  return [
    step("Free the names that are about to change hands.", aside.reverse()),
    ...moves.map(({ action, via }) =>
      step(describeRename(action.kind, action), [action.statement(via, action.to, true)]),
    ),
  ];
}
