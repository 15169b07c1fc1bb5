import type { RowShape } from "./query.js";
import type { Field } from "./schema.js";

export function isSecret(field: Field): boolean {
  return field.kind === "column" && field.secret === true;
}

/** What a read gives of a row, unless it asks for more. */
export function withoutSecrets({ fields, columns }: RowShape): RowShape {
  return {
    fields: fields.filter((field) => !isSecret(field)),
    columns: columns.filter(({ secret }) => !secret),
  };
}
