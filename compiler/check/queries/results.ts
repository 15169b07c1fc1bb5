import type { ast } from "../../../grammar/index.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import type { QueryResult, RowResult } from "../../schema/query.js";
import type { Field } from "../../schema/schema.js";
import { didYouMean } from "../names.js";
import type { Context } from "../state/context.js";

export type Produced = Pick<RowResult, "row" | "rowOf" | "certain" | "single">;

const FORMS = ["one", "value", "map", "group"] as const;

/** A `Map` tells objects apart by identity, which would make every such key a new one. */
const OBJECT_TYPES = ["datetime", "bytes", "json", "list"];

export function checkResult(
  node: ast.ResultForm | undefined,
  produced: Produced | undefined,
  context: Context,
): QueryResult | undefined {
  if (!node) return produced ? { form: "rows", ...produced } : { form: "count" };
  const invalid = (
    where: ast.NodeBase,
    problem: string,
    remedy?: string,
    details = {},
  ): undefined => context.report("invalid-result", where, { problem, remedy }, details);

  const form = FORMS.find((each) => each === node.name.text);
  if (!form) {
    const remedy =
      "Write `one`, `value`, `map(key, value)` or `group(key, value)`, or nothing for all rows.";
    return invalid(
      node.name,
      `There is no result form called \`${node.name.text}\``,
      remedy,
      didYouMean(node.name.text, FORMS),
    );
  }
  if (!produced)
    return invalid(
      node,
      `\`${form}\` needs rows, and the last statement gives none`,
      "Add `returning`, or remove the form to get a count.",
    );
  const fields = produced.row.fields.filter(({ kind }) => kind !== "ignored");
  if (form === "one" || form === "value") {
    if (node.columns.length > 0) return invalid(node, `\`${form}\` takes no columns`);
    if (form === "one") return { form, ...produced };
    if (fields.length === 1) return { form, ...produced, value: fields[0]!.name };
    return invalid(
      node,
      `\`value\` needs one column, and the result has ${fields.length}`,
      "Write `one` for a whole row.",
    );
  }

  if (node.columns.length < 1 || node.columns.length > 2) {
    return invalid(
      node,
      `\`${form}\` takes a key, and perhaps a value`,
      `Write \`${form}(key)\` or \`${form}(key, value)\`.`,
    );
  }
  const named = node.columns.map((name): Field | undefined => {
    const field = fields.find((each) => each.name === name.text);
    if (field) context.use(name, field);
    const problem = `The result has no column called \`${name.text}\``;
    return field ?? invalid(name, problem, undefined, didYouMean(name.text, fields));
  });
  const [key, value] = named;
  if (!key || named.includes(undefined)) return undefined;
  if (
    key.kind !== "column" ||
    key.scalar !== undefined ||
    (OBJECT_TYPES.includes(key.type.kind) && !isMicroseconds(key.type))
  ) {
    return invalid(
      node.columns[0]!,
      `\`${key.name}\` may be an object, so it cannot be the key of a \`Map\``,
      "Cast it to text, a date or a number.",
    );
  }
  return { form, ...produced, key: key.name, value: value?.name };
}
