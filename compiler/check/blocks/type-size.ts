// Types are written out along every path, as columns or in a snapshot, so both size and depth count.
import type { Field } from "../../model/schema.js";
import { elementOf } from "../describe-type.js";
import type { Block } from "./block.js";

/** Above any target's column limit. It stops types that double at each level of nesting. */
const MAX_FIELDS = 5000;
export const MAX_TYPE_DEPTH = 32;

export const TOO_DEEP = `${MAX_TYPE_DEPTH} levels of types`;

/** The limit that the fields pass, in words. `inside` gives the fields of a field. */
export function passedLimit(
  fields: readonly Field[],
  inside: (field: Field, outer: readonly Field[]) => readonly Field[] = embeddedFields,
): string | undefined {
  let count = 0;
  function visit(members: readonly Field[], outer: readonly Field[]): string | undefined {
    if (members.length > 0 && outer.length > MAX_TYPE_DEPTH) return TOO_DEEP;
    for (const field of members) {
      if (++count > MAX_FIELDS) return `${MAX_FIELDS} fields`;
      const passed = visit(inside(field, outer), [...outer, field]);
      if (passed) return passed;
    }
    return undefined;
  }
  return visit(fields, []);
}

export function checkDocumentSizes({ context, columns, name }: Block): void {
  function inside(field: Field, outer: readonly Field[]): readonly Field[] {
    const shape = shapeOf(field);
    if (shape === undefined) return embeddedFields(field);
    const isInsideItself = outer.some((each) => shapeOf(each) === shape);
    return isInsideItself ? [] : (context.project.blocks.get(shape)?.fields ?? []);
  }
  for (const column of columns) {
    const limit = shapeOf(column) && passedLimit([column], inside);
    if (limit) context.report("type-too-large", column.location, { name, limit });
  }
}

function embeddedFields(field: Field): readonly Field[] {
  return field.kind === "embedded" ? field.fields : [];
}

function shapeOf(field: Field): string | undefined {
  const element = field.kind === "column" ? elementOf(field.type) : undefined;
  return element?.kind === "json" ? element.shape : undefined;
}
