import { elementOf } from "../check/describe-type.js";
import type { Field, Schema } from "../model/schema.js";
import type { ValueType } from "../model/types.js";
import type { DocumentField } from "./snapshot.js";

/** The fields of a `json<T>`, at every depth. A type inside itself is listed once. */
export function documentShapeOf(type: ValueType, schema: Schema): DocumentField[] | undefined {
  function inside(holder: ValueType, path: string[], open: string[]): DocumentField[] | undefined {
    const element = elementOf(holder);
    const name = element.kind === "json" ? element.shape : undefined;
    if (name === undefined || open.includes(name)) return undefined;
    return flatten(schema.types.get(name)?.fields ?? [], path, [...open, name]);
  }

  function flatten(fields: readonly Field[], parent: string[], open: string[]): DocumentField[] {
    return fields.flatMap((field): DocumentField[] => {
      if (field.kind === "ignored") return [];
      const path = [...parent, field.name];
      if (field.kind === "embedded") {
        const own = { path, type: { kind: "json" }, required: !field.optional } as const;
        return [own, ...flatten(field.fields, path, open)];
      }
      const element = elementOf(field.type);
      const members = element.kind === "enum" ? schema.enums.get(element.name)?.members : undefined;
      const own: DocumentField = {
        path,
        type: field.type,
        values: members?.map((member) => member.value),
        required: !field.optional && !field.default,
      };
      return [own, ...(inside(field.type, path, open) ?? [])];
    });
  }

  return inside(type, [], []);
}
