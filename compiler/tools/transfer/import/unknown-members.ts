import {
  getOwn,
  isRecord,
  type FormDefinition,
  type FormShape,
} from "../../../../runtime/for-compiler.js";

/** Removes, from each typed document in a row, the members that its type lacks. */
export function dropUnknownMembers({ fields, shapes = [] }: FormDefinition, row: unknown): void {
  // Not by recursion, since the depth of a file's documents has not been checked yet.
  const waiting: [Omit<FormShape, "name">, unknown][] = [[{ fields }, row]];
  for (const [{ fields: own, variants }, object] of waiting) {
    if (!isRecord(object)) continue;
    const variant = variants?.find(({ name }) => name === object.kind);
    const known = variants ? shapes.find(({ name }) => name === variant?.name)?.fields : own;
    // Validation reports a `kind` that names no variant.
    if (!known) continue;
    for (const name of object === row ? [] : Object.keys(object)) {
      if (variant && name === "kind") continue;
      if (!known.some((field) => field.name === name)) delete object[name];
    }
    for (const field of known) {
      const shape = field.type === "json" && shapes.find(({ name }) => name === field.shape);
      const inner = field.type === "group" ? field : shape;
      if (!inner) continue;
      for (const each of [getOwn(object, field.name)].flat(2)) waiting.push([inner, each]);
    }
  }
}
