import { columnDefaultOf } from "../../schema/defaults.js";
import type { ColumnField, ReferentialAction } from "../../schema/schema.js";
import { isEnforced, type ModelBlock, type ReferenceDraft } from "../state/block.js";

type Event = "onDelete" | "onUpdate";

interface Obstacle {
  readonly reason: string;
  readonly remedy: string;
}

const IN_SINGLE: Obstacle = {
  reason: "is in a `single`, whose other fields would be lost with its row",
  remedy: "Choose `setNull` or `restrict`.",
};

/** An action that writes to the referencing fields must have something that it may write. */
export function checkActions(reference: ReferenceDraft, model: ModelBlock): void {
  const { origin, attribute, fields } = reference;
  if (!isEnforced(reference)) return refuseConstraintOptions(reference);
  for (const event of ["onDelete", "onUpdate"] as const) {
    const action = attribute.arguments.text<ReferentialAction>(event);
    if (!action) continue;
    for (const field of fields) {
      const isFilled = origin.context.project.filledFields.has(field.location);
      const deletesSingle =
        model.node.kind === "single" && event === "onDelete" && action === "cascade";
      const obstacle = deletesSingle ? IN_SINGLE : obstacleTo(action, event, field, isFilled);
      if (!obstacle) continue;
      const parameters = { action, field: field.name, ...obstacle };
      origin.context.report("impossible-action", attribute.arguments.node(event)!, parameters);
      break;
    }
  }
}

function refuseConstraintOptions({ origin, attribute }: ReferenceDraft): void {
  for (const name of ["onDelete", "onUpdate", "deferred", "name"]) {
    const node = attribute.arguments.node(name);
    if (node) origin.context.conflict(node, "`constraint: false`", `\`${name}:\``);
  }
}

function obstacleTo(
  action: ReferentialAction,
  event: Event,
  field: ColumnField,
  mayHaveDefault: boolean,
): Obstacle | undefined {
  const writes = action.startsWith("set") || (action === "cascade" && event === "onUpdate");
  if (writes && field.computed) {
    return { reason: "is computed", remedy: "Choose `restrict` or `noAction`." };
  }
  if (action === "setNull" && !field.optional) {
    return { reason: "is required", remedy: "Add `?` to its type, or choose another action." };
  }
  if (action !== "setDefault") return undefined;
  if (field.default && field.nullable && !field.optional) {
    return {
      reason: "is inside an optional embedded field, whose columns have no default",
      remedy: "Choose another action.",
    };
  }
  if (field.optional || (mayHaveDefault && (!field.default || columnDefaultOf(field))))
    return undefined;
  return { reason: "has no default", remedy: "Give it a default, or choose another action." };
}
