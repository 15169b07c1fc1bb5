import { columnDefaultOf } from "../../schema/defaults.js";
import { elementOf } from "../../schema/describe-type.js";
import type { ColumnField, Model } from "../../schema/schema.js";
import { memberName } from "../code/text.js";
import type { Context } from "../context.js";
import { interfaceOf } from "../field-interfaces.js";
import { orNull, valueType } from "../value-types.js";

/** The table as `db.kysely` sees it. */
export function tableType(context: Context, model: Model): string {
  const members = model.columns.map(
    (field) => `${memberName(field.column)}: ${columnType(context, field)};`,
  );
  return interfaceOf(context.names.type(model.name, "Table").name, members);
}

function columnType(context: Context, field: ColumnField): string {
  const { file } = context;
  if (field.encrypted) return orNull("string", field.nullable);
  const read = orNull(valueType(context, field, "read"), field.nullable);
  if (field.computed) return `${file.runtimeType("GeneratedAlways")}<${read}>`;
  const hasDefault = field.auto || columnDefaultOf(field) !== undefined;
  const element = elementOf(field.type);
  if (element.kind === "json" && element.shape !== undefined) {
    const write = orNull(valueType(context, field, "write"), field.nullable);
    const insert = hasDefault ? `${write} | undefined` : write;
    return `${file.runtimeType("ColumnType")}<${read}, ${insert}, ${write}>`;
  }
  return hasDefault ? `${file.runtimeType("Generated")}<${read}>` : read;
}
