import { lowerCase } from "../../../../runtime/for-compiler.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Collation, ValueType } from "../../../schema/types.js";
import type { FunctionPrinter, Operation, Printer } from "../../shared/sql/dialect.js";
import { call, infix, sql, textOf, type Part, type Sql } from "../../shared/sql/fragment.js";
import { respellKnown } from "../../shared/sql/like-pattern.js";
import { leavesText } from "../../shared/sql/own-collation.js";
import {
  constantValue,
  followsColumn,
  memberRank,
  nullAwareReplace,
  substrBounds,
} from "../../shared/sql/portable.js";
import { quoteName, quoteText } from "./literals.js";

const BY_CODE_POINT = "/*M! utf8mb4_nopad_bin */ /*!80017 utf8mb4_0900_bin */";
const NOCASE = "/*M! utf8mb4_uca1400_nopad_as_ci */ /*!80017 utf8mb4_0900_as_ci */";

/** That of MariaDB's JSON columns. Two binary collations cannot meet, so all JSON is given it. */
export const JSON_COLLATION = { mysql: "utf8mb4_bin" };

export function isJson({ kind }: ValueType): boolean {
  return kind === "json" || kind === "list";
}

/** MariaDB and MySQL have no NO PAD collation in common, so each reads its own name. */
export function collationName(collation?: Collation): string {
  if (collation === "nocase") return NOCASE;
  return collation?.mysql === undefined ? BY_CODE_POINT : quoteName(collation.mysql);
}

export function characterSetOf(collation?: Collation): string {
  const named = typeof collation === "object" ? collation.mysql : undefined;
  return /^[a-z\d]+/i.exec(named ?? "")?.[0] ?? "utf8mb4";
}

function using(characterSet: string, value: Part): Sql {
  return sql(`CONVERT(${textOf(value)} USING ${characterSet})`);
}

/** A null, or a column of another character set, would refuse the collation by itself. */
export function collate(text: Sql, collation?: Collation): Sql {
  return infix(using(characterSetOf(collation), text), "COLLATE", collationName(collation));
}

/** MySQL gives it in `utf8mb4_bin`, which cannot meet a literal of another binary collation. */
export function jsonType(value: Part): Sql {
  return collate(call("json_type", value));
}

/** Text with no column in it has the session's collation, which is ours only in a statement. */
export function byCodePoint(node: QueryExpression, printer: Printer): Sql {
  const value = printer.print(node);
  const settled =
    node.type.kind !== "string" || printer.place === "statement" || leavesText(printer);
  return settled || followsColumn(node) ? value : collate(value);
}

export function comparable(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  const settled = operands.some(followsColumn);
  return operands.map((operand, index) => {
    const { type } = operand;
    // An ENUM column sorts as declared, but compares as text, and any expression makes it text.
    if (by === "order" && type.kind === "enum") return memberRank(operand, type.name, printer);
    return settled || index > 0 ? printer.print(operand) : byCodePoint(operand, printer);
  });
}

/**
 * Changes A to Z alone. Read as Thai, in which no byte past ASCII has a case, the bytes of every
 * other character stay as they are.
 */
function changeCase(name: string, text: Sql): Sql {
  return collate(
    using("binary", call(name, using("tis620", using("binary", using("utf8mb4", text))))),
  );
}

/** The binary collation has the case tables of an old Unicode. */
function lowerEveryLetter(text: Sql): Sql {
  return collate(call("lower", collate(text, "nocase")));
}

export function nocaseSortKey(node: QueryExpression, printer: Printer): Sql {
  const known = constantValue(node);
  if (known === undefined) return changeCase("lower", printer.print(node));
  return sql(quoteText(known.replace(/[A-Z]/g, (letter) => letter.toLowerCase())));
}

/** There is no way to say that a pattern has no escape, and MariaDB takes none past ASCII. */
export function like({ operator, operands }: Operation, printer: Printer): Sql {
  const escape = constantValue(operands[2]);
  const known = constantValue(operands[1]);
  const ignoreCase = operator === "ilike";
  const fold = (text: Sql): Sql => (ignoreCase ? lowerEveryLetter(text) : text);
  const text = fold(ignoreCase ? printer.print(operands[0]!) : byCodePoint(operands[0]!, printer));
  let pattern =
    known === undefined
      ? fold(printer.print(operands[1]!))
      : sql(quoteText(withOwnEscape(ignoreCase ? lowerCase(known) : known, escape)));
  const keepsEscape = known === undefined && escape !== undefined && escape <= "\x7f";
  if (known === undefined && !keepsEscape) pattern = computedWithOwnEscape(pattern, escape);
  const matches = infix(text, "LIKE", pattern);
  return { ...matches, text: `${matches.text} ESCAPE ${quoteText(keepsEscape ? escape : "!")}` };
}

function withOwnEscape(pattern: string, escape: string | undefined): string {
  return respellKnown(pattern, escape, (character, isEscaped) =>
    character === "!" || isEscaped ? `!${character}` : character,
  );
}

/** No text holds U+0000, so that can stand for an escaped escape meanwhile. */
function computedWithOwnEscape(pattern: Sql, escape: string | undefined): Sql {
  const replace = (text: Sql, from: string, to: string): Sql => call("replace", text, from, to);
  const doubled = replace(pattern, "'!'", "'!!'");
  if (escape === undefined) return doubled;
  const [one, two] = [quoteText(escape), quoteText(escape + escape)];
  const parked = replace(replace(doubled, two, "'\\0'"), quoteText(`${escape}!`), "'!'");
  return replace(replace(parked, one, "'!'"), "'\\0'", one);
}

/** `TRIM` removes a whole string, and not any of its characters. */
function trim(side: "BOTH" | "LEADING" | "TRAILING"): FunctionPrinter {
  return ([text, characters], { name, operands }, printer) => {
    if (!operands[1]) return call(name, text);
    const known = constantValue(operands[1]);
    if (known !== undefined && [...known].length === 1) {
      return sql(`trim(${side} ${characters.text} FROM ${text.text})`);
    }
    const quoted = call("replace", characters, quoteText("\\"), quoteText("\\E\\\\\\Q"));
    const run = (before: string, after: string): Part[] => [
      quoteText(`${before}[\\x00\\Q`),
      quoted,
      quoteText(`\\E]+${after}`),
    ];
    const pattern = [
      ...(side === "TRAILING" ? [] : run("\\A", side === "BOTH" ? "|" : "")),
      ...(side === "LEADING" ? [] : run("", "\\z")),
    ];
    return call(
      "regexp_replace",
      byCodePoint(operands[0]!, printer),
      call("concat", ...pattern),
      "''",
    );
  };
}

/** The first operand is the one whose collation decides what matches. */
function matching(print: (text: Sql, part: Sql) => Sql): FunctionPrinter {
  return ([, part], { operands }, printer) => print(byCodePoint(operands[0]!, printer), part);
}

const inCase: FunctionPrinter = ([text], { name }, printer) =>
  leavesText(printer) ? call(name, text) : changeCase(name, text);

export const textFunctions = {
  lower: inCase,
  upper: inCase,
  trim: trim("BOTH"),
  ltrim: trim("LEADING"),
  rtrim: trim("TRAILING"),
  substr: ([text], node, printer) => call("substr", text, ...substrBounds(node, printer)),
  replace: nullAwareReplace,
  strpos: matching((text, part) => call("instr", text, part)),
  contains: matching((text, part) => infix(call("instr", text, part), ">", 0)),
  starts_with: matching((text, start) =>
    infix(call("left", text, call("char_length", start)), "=", start),
  ),
  ends_with: matching((text, end) =>
    infix(call("right", text, call("char_length", end)), "=", end),
  ),
} satisfies Record<string, FunctionPrinter>;
