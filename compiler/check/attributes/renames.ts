import type { Location } from "../../../grammar/index.js";
import type { Attributes } from "../state/attributes.js";
import { seeAlso, type Context } from "../state/context.js";

/** The earlier names that one scope's `@was` or `@@was` attributes have given. */
export type EarlierNames = Map<string, Location>;

/** Another declaration may now have the earlier name: that is a swap, or a name used again. */
export function readWas(
  context: Context,
  attributes: Attributes,
  name: string,
  earlier: EarlierNames,
): { was?: string } {
  const attribute = attributes.has("@was") ? "@was" : "@@was";
  const node = attributes.argument(attribute);
  const was = attributes.text(attribute);
  if (!node || was === undefined) return {};
  const rival = earlier.get(was);
  if (was === name) context.report("needless-rename", node, { name });
  else if (rival) context.report("ambiguous-rename", node, { was }, seeAlso(rival));
  else {
    earlier.set(was, context.at(node));
    return { was };
  }
  return {};
}
