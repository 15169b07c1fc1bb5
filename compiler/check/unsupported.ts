// The parts of the language that parse but have no backend. Each is refused here and nowhere else.
import type { ast } from "../../grammar/index.js";
import type { Target } from "../model/types.js";
import type { Context } from "./context.js";
import { capabilities } from "./targets.js";

export function checkTargetSupported(
  context: Context,
  node: ast.NodeBase,
  target: Target,
): boolean {
  if (capabilities[target]) return true;
  context.report("unsupported", node, {
    feature: `The \`${target}\` target`,
    instead: `The targets that work are ${Object.keys(capabilities).join(" and ")}.`,
  });
  return false;
}
