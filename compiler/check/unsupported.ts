// The parts of the language that parse but have no backend. Each is refused here and nowhere else.
import type { ast } from "../../grammar/index.js";
import type { Target } from "../model/types.js";
import type { Attributes } from "./attributes/read-attributes.js";
import type { Context } from "./context.js";
import type { Placed } from "./declarations.js";
import { capabilities } from "./targets.js";

const ONE_DATABASE = "Keep every model in the main database.";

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

export function refuseStores(stores: readonly Placed<ast.StoreDeclaration>[]): void {
  for (const { node, context } of stores) {
    context.report("unsupported", node.name, { feature: "`store`", instead: ONE_DATABASE });
  }
}

export function refuseStoreAttribute(context: Context, attributes: Attributes): void {
  const head = attributes.get("@@store")?.head;
  if (head) context.report("unsupported", head, { feature: "`@@store`", instead: ONE_DATABASE });
}
