import type { ast } from "../../../grammar/index.js";
import type { Field } from "../../schema/schema.js";
import type { DatetimeStorage } from "../../schema/types.js";
import { readAttributes } from "../attributes/read-attributes.js";
import { readChosenName } from "../naming/database-names.js";
import { columnsIn } from "../state/block.js";
import { seeAlso, type Context } from "../state/context.js";
import { dropUnsuited } from "./suited-attributes.js";

/** Applies `@column` and `@stored`, with which a `native` view matches one that exists already. */
export function withViewAttributes(
  context: Context,
  fields: readonly Field[],
  nodes: readonly ast.Field[],
): Field[] {
  const result = fields.map((field) => {
    const node = nodes.find(({ name }) => name.text === field.name)!;
    const place = { subject: field.kind, block: "view", owner: field.name, field: node } as const;
    const attributes = readAttributes(context, node.attributes, place);
    if (field.kind !== "column") return field;
    dropUnsuited(context, attributes, node, { kind: "value", type: field.type });
    const column = readChosenName(context, attributes.argument("@column"))?.text ?? field.column;
    const stored = attributes.text<DatetimeStorage>("@stored");
    return { ...field, column, ...(stored && { stored }) };
  });
  const owners = new Map<string, Field>();
  for (const field of result.flatMap(columnsIn)) {
    const rival = owners.get(field.column.toLowerCase());
    owners.set(field.column.toLowerCase(), field);
    if (!rival) continue;
    const clash = { first: rival.name, second: field.name, what: "column", name: field.column };
    const remedy = 'Choose another column name with `@column("...")`.';
    context.report("name-clash", field.location, { ...clash, remedy }, seeAlso(rival.location));
  }
  return result;
}
