// The language as data. The checker enforces these tables, and the editor offers them.
import { blockAttributes } from "./block-attributes.js";
import { fieldAttributes } from "./field-attributes.js";
import type { AttributeSpec, BlockKind, Subject } from "./specs.js";

export { seedParameters } from "./parameters.js";
export { databaseSettings } from "./settings.js";
export { signatureOf } from "./specs.js";
export type { ArgumentKind, AttributeSpec, BlockKind, ParameterSpec, Subject } from "./specs.js";
export { builtInTypes, defaultFunctions, type TypeSpec } from "./types.js";

/** By name, with its `@` or `@@`. */
export const attributes: ReadonlyMap<string, AttributeSpec> = new Map(
  [...fieldAttributes, ...blockAttributes].map((spec) => [spec.name, spec]),
);

export function attributesFor(subject: Subject, block: BlockKind): AttributeSpec[] {
  return [...attributes.values()].filter(
    (spec) => spec.on.includes(subject) && isAllowedIn(spec, block),
  );
}

/** A mixin may have what a model may. Each of its users decides for itself again. */
export function isAllowedIn(spec: AttributeSpec, block: BlockKind): boolean {
  return block === "mixin" ? spec.in.includes("model") && !spec.unshared : spec.in.includes(block);
}
