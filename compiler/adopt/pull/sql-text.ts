// Turns a database's SQL into .dsm text. These are guesses by the token: `settle` keeps one only
// if the database agrees that it means the same.
import { spellName, spellSqlString, spellString } from "../../../grammar/index.js";
import { codeTokens, isWord, unquote, type SqlToken } from "../../../runtime/for-compiler.js";
import type { DraftField } from "../draft.js";
import type { Source } from "./source.js";

/** The words that may follow the first of a type's name. */
const TYPE_WORDS = ["VARYING", "PRECISION", "WITH", "WITHOUT", "TIME", "ZONE"];

const KNOWN_WORD = /^["'`\p{L}\p{N}_.]|^(\|\||[<>!]=|<>|[-+*/%<>=(),])$/u;

const RESPELLED = new Map([
  ["==", "="],
  ["btrim", "trim"],
]);

export class SqlText {
  readonly #sql: string;
  readonly #tokens: readonly SqlToken[];
  readonly #standard: readonly SqlToken[];

  constructor(sql: string, source: Source) {
    this.#sql = sql;
    this.#tokens = withoutOuterParentheses(codeTokens(sql, source.sql.syntax));
    this.#standard = source.reader.standardTokens?.(this.#tokens) ?? this.#tokens;
  }

  /** As `sql("...")`, on one line and with no comments. */
  verbatim(): string {
    const texts = this.#tokens.map(({ start, end }, place) => {
      const isApart = place > 0 && this.#tokens[place - 1]!.end < start;
      return (isApart ? " " : "") + this.#sql.slice(start, end);
    });
    return `sql(${spellString(texts.join(""))})`;
  }

  /** Without casts, collations and parentheses around it all. */
  bare(): SqlToken[] {
    return withoutOuterParentheses(withoutCasts(this.#standard));
  }

  fieldsAmong(fields: readonly DraftField[]): DraftField[] {
    const tokens = this.bare();
    return [...new Set(tokens.flatMap((_, place) => fieldAt(tokens, place, fields) ?? []))];
  }

  spellings(fields: readonly DraftField[]): string[] {
    const tokens = this.bare();
    const words = tokens.map((_, place) => wordAt(tokens, place, fields));
    const portable = withoutSpareParentheses(withPortableOperators(words));
    // Anything else might hide the rest of the schema from the parser.
    const isHarmless = portable.every((word) => KNOWN_WORD.test(word));
    return [...(isHarmless ? [portable.join(" ")] : []), this.verbatim()];
  }
}

function closingPlace(texts: readonly string[], opening: number): number {
  let depth = 0;
  for (let place = opening; place < texts.length; place++) {
    if (texts[place] === "(") depth++;
    if (texts[place] === ")" && --depth === 0) return place;
  }
  return texts.length;
}

function withoutOuterParentheses(tokens: readonly SqlToken[]): SqlToken[] {
  const texts = tokens.map(({ text }) => text);
  const isWrapped = texts[0] === "(" && closingPlace(texts, 0) === texts.length - 1;
  return isWrapped ? withoutOuterParentheses(tokens.slice(1, -1)) : [...tokens];
}

function withoutCasts(tokens: readonly SqlToken[]): SqlToken[] {
  const texts = tokens.map(({ text }) => text);
  const kept: SqlToken[] = [];
  for (let place = 0; place < tokens.length; place++) {
    if (isWord(tokens[place], "COLLATE")) place++;
    else if (texts[place] !== "::") kept.push(tokens[place]!);
    else {
      for (place++; ; place++) {
        const next = texts[place + 1];
        if (next === "(") place = closingPlace(texts, place + 1) - 1;
        else if (next === "." || (next === "[" && texts[place + 2] === "]")) place++;
        else if (!isWord(tokens[place + 1], ...TYPE_WORDS)) break;
      }
    }
  }
  return kept;
}

function fieldAt(
  tokens: readonly SqlToken[],
  place: number,
  fields: readonly DraftField[],
): DraftField | undefined {
  const token = tokens[place];
  if ((token?.kind !== "word" && token?.kind !== "name") || tokens[place + 1]?.text === "(")
    return undefined;
  const name = unquote(token).toLowerCase();
  return fields.find(({ column }) => column.toLowerCase() === name);
}

function wordAt(tokens: readonly SqlToken[], place: number, fields: readonly DraftField[]): string {
  const token = tokens[place]!;
  const field = fieldAt(tokens, place, fields);
  if (field) return spellName(field.name);
  if (token.kind === "string") {
    const text = unquote(token);
    const isAlsoName = fields.some(({ name, column }) => name === text || column === text);
    return isAlsoName ? spellSqlString(text) : spellString(text);
  }
  if (token.kind === "name") return spellName(unquote(token));
  if (/^[01]$/.test(token.text) && fieldAt(tokens, place - 2, fields)?.type.kind === "bool") {
    return String(token.text === "1");
  }
  const word = token.text.toLowerCase();
  return RESPELLED.get(word) ?? word;
}

/** PostgreSQL shows `in` as `= ANY (ARRAY[...])`, and `like` as `~~`. */
function withPortableOperators(words: readonly string[]): string[] {
  const result: string[] = [];
  for (let place = 0; place < words.length; place++) {
    const [word, next] = [words[place]!, words[place + 1]];
    if ((word === "=" && next === "any") || (word === "<>" && next === "all")) {
      const end = closingPlace(words, place + 2);
      const items = words.slice(place + 2, end).filter((each) => !/^(array|[()[\]])$/.test(each));
      result.push(word === "=" ? "in" : "not in", "(", ...items, ")");
      place = end;
    } else if (word === "~" && next === "~") {
      if (result.at(-1) === "!") result[result.length - 1] = "not";
      result.push("like");
      place++;
    } else result.push(word);
  }
  return result;
}

function withoutSpareParentheses(words: readonly string[]): string[] {
  const isLoose = (word?: string): boolean => word === undefined || /^(and|or|[(),])$/.test(word);
  for (
    let place = words.lastIndexOf("(");
    place >= 0;
    place = place > 0 ? words.lastIndexOf("(", place - 1) : -1
  ) {
    const end = closingPlace(words, place);
    const [before, inner] = [words[place - 1], words.slice(place + 1, end)];
    const isOperand = isLoose(before) || /^[^\p{L}\p{N}_`]+$/u.test(before!);
    const standsAlone = isLoose(before) && isLoose(words[end + 1]) && !inner.includes("or");
    if (standsAlone || (isOperand && inner.length === 1)) {
      return withoutSpareParentheses([...words.slice(0, place), ...inner, ...words.slice(end + 1)]);
    }
  }
  return [...words];
}
