import type { Model } from "../schema/schema.js";
import type { ModelBlock } from "./state/block.js";
import type { Project } from "./state/context.js";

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
