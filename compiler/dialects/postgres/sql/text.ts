import { lowerCase } from "../../../../runtime/for-compiler.js";
import type { InListTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { ValueType } from "../../../schema/types.js";
import type { Operation, OwnCollations, Printer } from "../../shared/sql/dialect.js";
import { call, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { DEFAULT_COLLATION, leavesText } from "../../shared/sql/own-collation.js";
import { constantValue, followsColumn } from "../../shared/sql/portable.js";
import { collationOf, printColumn } from "../../shared/sql/print-comparison.js";
import { toStorage } from "./datetimes.js";
import { castTo, quoteText, typeName } from "./literals.js";

/** The collations that a server comes with, which are all deterministic. */
const BUILT_IN = /-x-icu$|^[a-z]{2,3}_[A-Z]{2}\b|^(C\.utf-?8|POSIX|ucs_basic|unicode|pg_\w+)$/;

export const ownCollations: OwnCollations = {
  isAsked: ({ collation }) => collation === "database",
  of({ collation, native, opaque, inFormula }, isAsked) {
    if (collation === "nocase") return undefined;
    const name = collation?.postgres;
    if (name === undefined) return opaque || native?.postgres ? DEFAULT_COLLATION : undefined;
    return isAsked && !inFormula && name !== "C" ? name : undefined;
  },
  prevailing: (a, b) => (a && b ? undefined : a || b),
};

/** Text that reads no column would have the database's collation, which is not always wanted. */
export function byCodePoint(node: QueryExpression, printer: Printer): Sql {
  const value = printer.print(node);
  return node.type.kind !== "string" || leavesText(printer) || followsColumn(node)
    ? value
    : infix(value, "COLLATE", '"C"');
}

/** For a search inside text, which a named collation may refuse for not being deterministic. */
export function searchable(node: QueryExpression, printer: Printer): Sql {
  const value = printer.print(node);
  return mayRefuseSearch(printer) && followsColumn(node) ? infix(value, "COLLATE", '"C"') : value;
}

function mayRefuseSearch({ collation }: Printer): boolean {
  return !!collation && !BUILT_IN.test(collation);
}

/** Gives text back the named collation that it is to have. */
export function recollated(text: Sql, { collation, dialect }: Printer): Sql {
  return collation ? infix(text, "COLLATE", dialect.quoteName(collation)) : text;
}

export function recursiveOutput(value: Sql, type: ValueType, printer: Printer): Sql {
  const typed = castTo(typeName(type, printer.enums), value);
  return type.kind === "string" ? recollated(typed, printer) : typed;
}

export function comparable(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  const settled = by === "equality" || operands.some(followsColumn);
  return operands.map((operand) =>
    settled ? printer.print(operand) : byCodePoint(operand, printer),
  );
}

export function nocaseSortKey(node: QueryExpression, printer: Printer): Sql {
  const known = constantValue(node);
  if (known !== undefined)
    return sql(quoteText(known.replace(/[A-Z]/g, (letter) => letter.toLowerCase())));
  return call("lower", byCodePoint(node, printer));
}

export function like({ operator, operands }: Operation, printer: Printer): Sql {
  // The database's own ILIKE is the one that a trigram index serves.
  const isOwn = leavesText(printer) && !mayRefuseSearch(printer);
  const [text, pattern] = operands.slice(0, 2).map((operand) => {
    if (operator === "like" || isOwn) return searchable(operand, printer);
    const value = printer.print(operand);
    const known = constantValue(operand);
    return known === undefined
      ? call(
          "replace",
          call("lower", infix(value, "COLLATE", '"und-x-icu"')),
          quoteText("ς"),
          quoteText("σ"),
        )
      : quoteText(lowerCase(known));
  });
  const escape = constantValue(operands[2]) ?? "";
  const matches = infix(text!, isOwn ? operator.toUpperCase() : "LIKE", pattern!);
  // The default escape is a backslash, which changes nothing in a pattern that has none.
  if (escape === "" && constantValue(operands[1])?.includes("\\") === false) return matches;
  return { ...matches, text: `${matches.text} ESCAPE ${quoteText(escape)}` };
}

export function inList({ operand, list }: InListTerm, printer: Printer): Sql {
  const stored = operand.kind === "column" && operand.stored;
  if (stored && stored !== "epochSeconds" && printer.settings && !list.nullable) {
    const item = toStorage(sql("dsm_item"), stored).text;
    const items = `SELECT ${item} FROM unnest(${printer.print(list).text}) AS dsm_item`;
    return infix(printColumn(operand, printer), "=", call("ANY", call("ARRAY", items)));
  }
  const collation = operand.kind === "column" && collationOf(operand, printer);
  const value = collation
    ? infix(printColumn(operand, printer), "COLLATE", printer.dialect.collationName(collation))
    : printer.print(operand);
  return infix(value, "=", call("ANY", printer.print(list)));
}
