import type { IToken } from "chevrotain";
import { rangeOf } from "../lexer/tokenize.js";
import { declarationWords } from "../lexer/words.js";
import type { ParseError } from "../parsed-file.js";
import { habit } from "./wording.js";

/** Reported, then read as `model`. */
export const foreignModelWords = new Set(["interface", "class", "table", "entity", "Model"]);

const advice = new Map([
  [
    "datasource",
    'Write `database Name { targets: [postgres] url: env("DATABASE_URL") }`. `dsmc import` converts a Prisma schema.',
  ],
  ["generator", "Remove the block. `output` in the `database` block says where the code goes."],
  ["import", "Remove it. Every .dsm file of a project sees what the others declare."],
  ["create", "Declare a `model`. `dsmc pull` writes the models of an existing database."],
  ["select", "Put the statement in `query name() { ... }` or `view Name { ... }`."],
]);

/** Explains a word that starts a declaration in some other language. */
export function declarationHabit(word: IToken, following: IToken): ParseError | undefined {
  const range = rangeOf(word);
  const lowerCase = word.image.toLowerCase();
  if (word.image === "export") {
    const withSpace = { start: range.start, end: following.startOffset || range.end };
    return habit(withSpace, "There is no `export`.", "Every declaration is visible to all.", "");
  }
  if (declarationWords.some((known) => known === lowerCase && known !== word.image)) {
    return habit(range, "Declarations start in lower case.", `Write \`${lowerCase}\`.`, lowerCase);
  }
  const help = advice.get(lowerCase);
  return help ? habit(range, `\`${word.image}\` does not start a declaration.`, help) : undefined;
}
