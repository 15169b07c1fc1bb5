import type { ast, Location } from "../../grammar/index.js";
import type { Capabilities } from "../contracts/capabilities.js";
import type { Model } from "../schema/schema.js";
import type { Target } from "../schema/types.js";
import type { ModelBlock } from "./state/block.js";
import type { Context, Project } from "./state/context.js";

/**
 * Reports, once, what the project's targets cannot do. `limitOf` gives the end of a sentence
 * that starts with the target's name, or false where the target is content.
 */
export function checkTargets(
  context: Context,
  where: ast.NodeBase | Location,
  limitOf: (target: Capabilities, name: Target) => string | false,
  remedy: string,
): boolean {
  const refusing: string[] = [];
  let limit: string | undefined;
  for (const name of context.project.settings.targets) {
    const target = context.project.dialects[name].capabilities;
    const found = limitOf(target, name);
    if (found && found === (limit ??= found)) refusing.push(target.displayName);
  }
  if (limit === undefined) return true;
  context.report("unsupported-by-target", where, { target: refusing.join(" and "), limit, remedy });
  return false;
}

/** Reports what a target cannot do that shows only in whole models. */
export function checkRefusals(
  project: Project,
  blocks: ReadonlyMap<string, ModelBlock>,
  models: ReadonlyMap<string, Model>,
): void {
  for (const name of project.settings.targets) {
    const { displayName: target, refusals } = project.dialects[name].capabilities;
    for (const { model, subject, limit, remedy } of refusals?.(models, project.enums) ?? []) {
      const { context, indexes, checks, foreignKeys } = blocks.get(model.name)!;
      const place =
        typeof subject === "string"
          ? [...indexes, ...checks, ...foreignKeys].find(
              (constraint) => constraint.name === subject,
            )
          : subject;
      context.report("unsupported-by-target", (place ?? model).location, { target, limit, remedy });
    }
  }
}
