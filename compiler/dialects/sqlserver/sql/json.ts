// Only OPENJSON tells a value's type, and it is a table, so all of this needs a subquery.
import { Unsupported } from "../../../contracts/target-sql.js";
import type { InListTerm } from "../../../schema/query-tree.js";
import type { ListType, ValueType } from "../../../schema/types.js";
import type { Call } from "../../shared/sql/dialect.js";
import { call, caseOf, caseWhen, castTo, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { constantValue } from "../../shared/sql/portable.js";
import { comparable } from "./comparisons.js";
import { quoteText, TEXT, typeName } from "./literals.js";
import type { Printer } from "./printer.js";
import { byCodePoint } from "./text.js";

export const ITEM = sql("[dsm_item].[value]");

const LAST_STEP = /(?:\."((?:[^"\\]|\\.)*)"|\[(\d+)\])$/;

/** OPENJSON's numbers for the types of JSON. */
const TYPES = { string: 1, number: 2, bool: 3, array: 4 };

export function itemsOf(json: Sql, ...path: string[]): string {
  return `${call("OPENJSON", json, ...path).text} AS [dsm_item]`;
}

function requireView(feature: string, node: object, { place }: Printer): void {
  if (place === "table") throw new Unsupported(`${feature} outside a view`, node);
}

export function jsonCall(node: Call, printer: Printer): Sql {
  requireView("looking inside JSON", node, printer);
  // In an array, a document that is a lone string or number can be opened too.
  const document = infix(infix("N'['", "+", printer.value(node.operands[0]!)), "+", "N']'");
  const path = `$[0]${constantValue(node.operands[1])!.slice(1)}`;
  const [step, key, index] = LAST_STEP.exec(path)!;
  const name = quoteText(index ?? (JSON.parse(`"${key}"`) as string));
  const from = itemsOf(document, quoteText(path.slice(0, -step.length)));
  const pick = (value: Sql, type: string): Sql =>
    sql(
      `(SELECT TOP (1) ${value.text} FROM ${from} ` +
        `WHERE [dsm_item].[key] = ${name} AND [dsm_item].[type] ${type})`,
    );
  switch (node.name) {
    case "json_text":
      return pick(byCodePoint(ITEM), `= ${TYPES.string}`);
    case "json_number":
      return pick(sql(`TRY_CAST(${ITEM.text} AS float)`), `= ${TYPES.number}`);
    case "json_bool":
      return pick(sql(`TRY_CAST(${ITEM.text} AS bit)`), `= ${TYPES.bool}`);
    case "json_length":
      return count(pick(ITEM, `= ${TYPES.array}`));
    default:
      return pick(asJson(), "<> 0");
  }
}

function asJson(): Sql {
  return caseWhen([[infix("[dsm_item].[type]", "=", TYPES.string), jsonString(ITEM)]], ITEM);
}

export function jsonString(text: Sql): Sql {
  const escaped = call("STRING_ESCAPE", castTo(TEXT, text), "'json'");
  return infix(infix(`N'"'`, "+", escaped), "+", `N'"'`);
}

function count(array: Sql): Sql {
  const items = `(SELECT COUNT(*) FROM ${call("OPENJSON", array).text} AS [dsm_items])`;
  return caseWhen([[infix(array, "IS NOT", "NULL"), items]]);
}

export function listLength(list: Sql, node: Call, printer: Printer): Sql {
  requireView("looking inside a list", node, printer);
  return count(list);
}

export function inList(term: InListTerm, printer: Printer): Sql {
  requireView("looking inside a list", term, printer);
  const { operand, list } = term;
  const [value] = comparable([operand], "equality", printer) as [Sql];
  const json = printer.value(list);
  const item = fromText(ITEM, (list.type as ListType).element);
  const isCollated = operand.kind === "column" && operand.collation !== undefined;
  if (isCollated) throw new Unsupported("looking for a `@collate` field in a list", term);
  const found = infix(value, "IN", `(SELECT ${item.text} FROM ${itemsOf(json)})`);
  if (!list.nullable) return found;
  const known = caseWhen([
    [infix(json, "IS", "NULL"), "NULL"],
    [found, 1],
    [infix(value, "IS NOT", "NULL"), 0],
  ]);
  return infix(known, "=", 1);
}

/** The value that `text` spells, as an item of a list does; null where it spells none. */
export function fromText(text: Sql, type: ValueType): Sql {
  switch (type.kind) {
    case "string":
    case "enum":
    case "json":
      return text;
    case "bool":
      return castTo(
        "bit",
        caseOf(text, [
          ["N'true'", 1],
          ["N'false'", 0],
        ]),
      );
    case "bytes":
      return call("TRY_CONVERT", typeName(type), text, 2);
    case "datetime":
      return call("TRY_CONVERT", typeName(type), text, 127);
    default:
      return call("TRY_CONVERT", typeName(type), text);
  }
}
