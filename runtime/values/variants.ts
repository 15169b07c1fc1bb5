import { getOwn, isRecord } from "../util/objects.js";
import { expected, refuse, within } from "./invalid-value.js";
import type { Shape, ValueDefinition } from "./value-type.js";

/**
 * Gives what `make` makes of a document's fields. In a union those depend on the document's `kind`,
 * and one with no such variant is refused. Nothing is made before it is needed, since a shape may
 * contain itself.
 */
export function perShape<Made>(
  shape: () => Shape,
  make: (fields: Shape) => Made,
): (document: unknown) => Made {
  let choose: ((document: unknown) => Made) | undefined;
  return (document) => (choose ??= chooser(shape(), make))(document);
}

function chooser<Made>(shape: Shape, make: (fields: Shape) => Made): (document: unknown) => Made {
  const variants = variantsOf(shape);
  if (!variants) {
    const made = make(shape);
    return () => made;
  }
  const byKind = new Map<unknown, Made>(variants.map(([kind, fields]) => [kind, make(fields)]));
  return (document) => {
    if (!isRecord(document)) expected("an object", document);
    return (
      byKind.get(getOwn(document, "kind")) ??
      within("kind", () => refuse(`must be one of ${[...byKind.keys()].join(", ")}`))
    );
  };
}

/** Each variant of a union with all of its fields, `kind` among them. Undefined for any other type. */
export function variantsOf(shape: Shape): [kind: string, fields: Shape][] | undefined {
  const variants = (getOwn(shape, "kind") as ValueDefinition | undefined)?.variants?.();
  return (
    variants &&
    Object.entries(variants).map(([kind, fields]) => [
      kind,
      { kind: { type: "enum", members: [kind] }, ...fields },
    ])
  );
}
