import type { ast } from "../../../grammar/index.js";
import { InvalidValue } from "../../../runtime/for-compiler.js";
import { reporterOf, type Context } from "../state/context.js";

export const invalidValue = reporterOf("invalid-value");

/** Runs one of the runtime's checks, and reports its refusal. */
export function attempt<T>(
  context: Context,
  node: ast.NodeBase,
  subject: string,
  check: () => T,
  suggestion?: string,
): T | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    const problem = `${subject} ${error.message}`;
    return context.report("invalid-value", node, { problem }, { suggestion });
  }
}
