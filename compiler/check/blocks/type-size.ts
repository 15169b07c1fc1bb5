import { shapeOf } from "../../schema/describe-type.js";
import type { Field } from "../../schema/schema.js";
import { reachable } from "../../util/collections.js";
import { blockNamed } from "../declarations.js";
import type { Block } from "../state/block.js";

/** Above any target's column limit. It stops types that double at each level of nesting. */
const MAX_FIELDS = 5000;
/** Forms and the runtime's checks recurse from one document's type into the next. */
const MAX_DOCUMENT_TYPES = 500;
export const MAX_TYPE_DEPTH = 32;

export const TOO_DEEP = `${MAX_TYPE_DEPTH} levels of types`;

/** The limit that the fields pass, in words. An embedded type counts at each of its uses. */
export function passedLimit(fields: readonly Field[]): string | undefined {
  let count = 0;
  function visit(members: readonly Field[], depth: number): string | undefined {
    if (members.length > 0 && depth > MAX_TYPE_DEPTH) return TOO_DEEP;
    for (const field of members) {
      if (++count > MAX_FIELDS) return `${MAX_FIELDS} fields`;
      const passed = field.kind === "embedded" && visit(field.fields, depth + 1);
      if (passed) return passed;
    }
    return undefined;
  }
  return visit(fields, 0);
}

export function checkDocumentSizes({ context, columns, name }: Block): void {
  const shapesIn = (type: string): readonly string[] =>
    context.project.unions.get(type)?.variants ??
    blockNamed(context.project, type).columns.flatMap((member) => shapeOf(member) ?? []);
  for (const column of columns) {
    const shape = shapeOf(column);
    if (shape === undefined) continue;
    if (reachable([shape], shapesIn).length <= MAX_DOCUMENT_TYPES) continue;
    const limit = `${MAX_DOCUMENT_TYPES} types in one JSON value`;
    context.report("type-too-large", column.location, { name, limit });
  }
}
