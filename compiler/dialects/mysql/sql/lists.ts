import { LIST_MARK } from "../../../../runtime/for-compiler.js";
import type { OwnBinding } from "../../../contracts/target-sql.js";
import { DOUBLE_DIGITS } from "../../../schema/expression-numbers.js";
import type { InListTerm } from "../../../schema/query-tree.js";
import type { Collation, ListType, ValueType } from "../../../schema/types.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { and, call, infix, type Part, type Sql } from "../../shared/sql/fragment.js";
import { block, lines } from "../../shared/sql/layout.js";
import { printColumn, printOutput } from "../../shared/sql/print-comparison.js";
import { printInJsonList } from "../../shared/sql/print-list.js";
import { castName, quoteName, quoteText } from "./literals.js";
import { characterSetOf, collationName, isJson, JSON_COLLATION } from "./text.js";

export interface JsonColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly collation?: Collation | undefined;
  readonly path: string;
}

/** A JSON array as a table. Bytes stay hexadecimal in it. */
export function jsonTable(array: Part, columns: readonly JsonColumn[], alias: string): string {
  return `${jsonRows(array, definitionsOf(columns)).text} AS ${quoteName(alias)}`;
}

/** A list's items as `value`, with their places from 1 as `key`. */
export function listRows(list: Part, type: ValueType): Sql {
  const columns = definitionsOf([{ name: "value", type, path: "$" }]);
  return jsonRows(withoutZones(list, type), [...columns, "`key` FOR ORDINALITY"]);
}

function definitionsOf(columns: readonly JsonColumn[]): string[] {
  return columns.map(({ name, type, collation: own, path }) => {
    const collation = isJson(type) ? JSON_COLLATION : own;
    const declared =
      type.kind === "bytes" ? undefined : castName(type)?.replace("SIGNED", "BIGINT");
    const text = `LONGTEXT CHARACTER SET ${characterSetOf(collation)} COLLATE ${collationName(collation)}`;
    return `${quoteName(name)} ${declared ?? text} PATH ${quoteText(path)}`;
  });
}

function jsonRows(array: Part, definitions: readonly string[]): Sql {
  const parted = definitions.map((text, at) => (at < definitions.length - 1 ? `${text},` : text));
  return call("JSON_TABLE", array, `'$[*]' COLUMNS ${block(lines(...parted))}`);
}

/** MariaDB takes the length of `unhex` of a LONGTEXT to be 0. No packet is as long as this bound. */
export function fromHex(digits: Part): Sql {
  return call("unhex", call("left", digits, 2 ** 30 - 1));
}

export function inList(term: InListTerm, printer: Printer): Sql {
  return printInJsonList(term, printer, ({ json, item, candidate }) => {
    const { type } = item;
    const selected = type.kind === "bytes" ? fromHex(printColumn(item, printer)) : candidate;
    return `(SELECT ${selected.text} FROM ${itemTable(json, type)})`;
  });
}

/** A list as the table `dsm_list`, with the column `item`. */
export function itemTable(list: Part, type: ValueType): string {
  return jsonTable(withoutZones(list, type), [{ name: "item", type, path: "$" }], "dsm_list");
}

/** Inside JSON a datetime ends in Z, which no DATETIME takes. */
function withoutZones(list: Part, type: ValueType): Part {
  return type.kind === "datetime" ? call("replace", list, "'Z'", "''") : list;
}

/**
 * The driver spells a parameter's items out, since MariaDB would read a JSON_TABLE of texts again
 * for each row. They go as text, which MySQL compares with a decimal as a double.
 */
export function inListParameter(
  { operand, list }: InListTerm,
  printer: Printer,
  mark: (binding: OwnBinding) => string,
): Sql | undefined {
  const types = [operand.type, (list.type as ListType).element];
  const isWide = types.some((type) => type.kind === "decimal" && type.precision > DOUBLE_DIGITS);
  const isMixed = types[1]!.kind === "decimal" && operand.type.kind !== "decimal";
  if (list.kind !== "parameter" || isWide || isMixed) return undefined;
  const of = list.binding;
  const found = infix(
    printOutput(operand, printer),
    "IN",
    `(${LIST_MARK}${mark({ of, as: "items" })})`,
  );
  return and(found, mark({ of, as: "hasItems" }));
}
