import {
  codeTokens,
  isWord,
  mysqlSyntax,
  unquote,
  type SqlToken,
} from "../../../../runtime/for-compiler.js";

/** A token, or a pair of parentheses with all that is between them. */
export interface Item extends SqlToken {
  /** What is between the parentheses, cut at its commas. */
  readonly list?: readonly Phrase[];
}

/** A stretch of SQL that the server has printed. */
export class Phrase {
  readonly items: readonly Item[];
  readonly #sql: string;

  constructor(sql: string, items: readonly Item[]) {
    this.#sql = sql;
    this.items = items;
  }

  static of(sql: string): Phrase {
    const tokens = codeTokens(sql, mysqlSyntax).values();
    function readList(): { list: Phrase[]; end: number } {
      const lists: Item[][] = [[]];
      for (let next = tokens.next(); !next.done; next = tokens.next()) {
        const token = next.value;
        if (token.text === ")") return { list: lists.map(phrase), end: token.end };
        if (token.text === ",") lists.push([]);
        else lists.at(-1)?.push(token.text === "(" ? { ...token, ...readList() } : token);
      }
      return { list: lists.map(phrase), end: sql.length };
    }
    const phrase = (items: readonly Item[]): Phrase => new Phrase(sql, items);
    return phrase(readList().list.flatMap(({ items }) => items));
  }

  get text(): string {
    return this.#sql.slice(this.items[0]?.start ?? 0, this.items.at(-1)?.end ?? 0);
  }

  startsWith(...words: readonly string[]): boolean {
    return isWord(this.items[0], ...words);
  }

  has(word: string): boolean {
    return this.items.some((item) => isWord(item, word));
  }

  /** What follows these words, where they stand in a row outside parentheses. */
  after(...words: readonly string[]): Phrase | undefined {
    const place = this.items.findIndex((_, index) =>
      words.every((word, offset) => isWord(this.items[index + offset], word)),
    );
    return place < 0 ? undefined : new Phrase(this.#sql, this.items.slice(place + words.length));
  }

  until(isEnd: (item: Item) => boolean): Phrase {
    const end = this.items.findIndex(isEnd);
    return end < 0 ? this : new Phrase(this.#sql, this.items.slice(0, end));
  }

  /** The parts of its first pair of parentheses. */
  get list(): readonly Phrase[] {
    return this.items.find((item) => item.list)?.list ?? [];
  }

  /** The quoted names before its first pair of parentheses. */
  get names(): string[] {
    return this.until((item) => item.list !== undefined)
      .items.filter(({ kind }) => kind === "name")
      .map(unquote);
  }
}
