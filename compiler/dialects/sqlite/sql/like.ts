import { likeToGlob, lowerCase } from "../../../../runtime/for-compiler.js";
import { Unsupported } from "../../../contracts/target-sql.js";
import type { Operation, Printer } from "../../shared/sql/dialect.js";
import { call, infix, type Sql } from "../../shared/sql/fragment.js";
import { respellPattern, type PatternSyntax } from "../../shared/sql/like-pattern.js";
import { leavesText } from "../../shared/sql/own-collation.js";
import { constantValue } from "../../shared/sql/portable.js";
import { quoteText } from "./literals.js";

const GLOB: PatternSyntax = {
  replacements: [
    ["[", "[[]"],
    ["*", "[*]"],
    ["?", "[?]"],
    ["%", "*"],
    ["_", "?"],
  ],
  escaped: [
    ["*", "%"],
    ["?", "_"],
  ],
  quoteText,
};

/** SQLite's `LIKE` ignores the case of ASCII letters and of no others, which suits only NOCASE. */
export function like(node: Operation, printer: Printer): Sql {
  const [text, pattern] = node.operands.map(printer.print) as [Sql, Sql];
  const known = constantValue(node.operands[1]);
  const escape = constantValue(node.operands[2]);
  const ignoreCase = node.operator === "ilike";

  const [subject] = node.operands;
  const isCaseless = subject?.kind === "column" && subject.collation === "nocase";
  if (isCaseless && !ignoreCase && leavesText(printer)) {
    const matches = infix(text, "LIKE", pattern);
    return escape ? { ...matches, text: `${matches.text} ESCAPE ${quoteText(escape)}` } : matches;
  }
  if (printer.place === "statement") {
    const fold = (value: Sql): Sql => (ignoreCase ? call("dsm_lower", value) : value);
    const glob =
      known === undefined
        ? call("dsm_glob", fold(pattern), quoteText(escape ?? ""))
        : quoteText(likeToGlob(ignoreCase ? lowerCase(known) : known, escape)!);
    return infix(fold(text), "GLOB", glob);
  }
  if (known !== undefined) {
    const glob = likeToGlob(known, escape)!;
    return infix(text, "GLOB", quoteText(ignoreCase ? inEitherCase(glob) : glob));
  }
  if (ignoreCase) throw new Unsupported("`ilike` with a computed pattern outside a query", node);
  return infix(text, "GLOB", respellPattern(pattern, node, GLOB));
}

function inEitherCase(glob: string): string {
  return glob.replace(/\p{Cased}/gu, (letter) => {
    const forms = new Set([letter, lowerCase(letter), letter.toUpperCase(), "ς"]);
    const alike = [...forms].filter(
      (form) => [...form].length === 1 && lowerCase(form) === lowerCase(letter),
    );
    return `[${alike.join("")}]`;
  });
}
