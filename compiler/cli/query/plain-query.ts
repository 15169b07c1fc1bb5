import { columnsIn } from "../../check/state/block.js";
import type { DerivedField, Query, RowShape } from "../../schema/query.js";
import type { Field } from "../../schema/schema.js";

/**
 * The query as a terminal needs it: under `db.queries`, giving rows rather than a map or a value,
 * and with custom scalars in their stored form, which can be typed in and printed.
 */
export function withPlainValues(query: Query): Query {
  const { result } = query;
  const plain = { ...query, model: undefined, parameters: plainShape(query.parameters) };
  if (result.form === "count") return plain;
  const form = result.form === "one" || result.form === "value" ? "one" : "rows";
  return { ...plain, result: { form, row: plainShape(result.row), certain: result.certain } };
}

function plainShape(shape: RowShape): RowShape {
  const fields = shape.fields.map(plainField);
  return { fields, columns: fields.flatMap(columnsIn) };
}

function plainField(field: Field): Field {
  if (field.kind === "embedded") return { ...field, fields: field.fields.map(plainField) };
  if (field.kind === "ignored") return field;
  const { scalar: _scalar, origin = field, ...rest } = field as DerivedField;
  const plain: DerivedField = { ...rest, origin };
  return plain;
}
