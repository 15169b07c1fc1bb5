// JSON.parse would round large numbers, keep the last of two equal names, and tell no places.

export type JsonNode = { readonly offset: number } & (
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "number" | "true" | "false" | "null"; readonly text: string }
  | { readonly kind: "array"; readonly items: readonly JsonNode[] }
  | { readonly kind: "object"; readonly members: ReadonlyMap<string, JsonMember> }
);

export interface JsonMember {
  /** Of the name. */
  readonly offset: number;
  readonly value: JsonNode;
}

export class JsonSyntaxError extends Error {
  readonly offset: number;

  constructor(offset: number, message: string) {
    super(message);
    this.offset = offset;
  }
}

const DEEPEST = 1100;
const SPACE = /[ \t\r\n]*/y;
const WORD = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.])/y;
const ORDINARY_CHARACTERS = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^\/[/*]/, "JSON has no comments."],
  [/^['‘’“”]/, 'Use straight double quotes (").'],
  [/^(?:<{7}|={7}|>{7})/, "Finish the merge first."],
  [/^\u00a0/, "That is a no-break space."],
];

export function parseJson(text: string): JsonNode {
  return new Parser(text).document();
}

class Parser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  document(): JsonNode {
    const node = this.#value(0);
    return this.#peek() === undefined ? node : this.#expected("the end of the file");
  }

  #value(depth: number): JsonNode {
    const first = this.#peek();
    const offset = this.#at;
    if (depth > DEEPEST) throw new JsonSyntaxError(offset, "This is nested too deeply.");
    if (first === '"') return { kind: "string", offset, value: this.#string() };
    if (first === "[") {
      const items: JsonNode[] = [];
      for (let more = this.#open("]"); more; more = this.#next("]")) {
        items.push(this.#value(depth + 1));
      }
      return { kind: "array", offset, items };
    }
    if (first === "{") return { kind: "object", offset, members: this.#members(depth) };
    if (!this.#skip(WORD)) this.#expected("a value");
    const text = this.#text.slice(offset, this.#at);
    const kind = text === "true" || text === "false" || text === "null" ? text : "number";
    return { kind, offset, text };
  }

  #members(depth: number): Map<string, JsonMember> {
    const members = new Map<string, JsonMember>();
    for (let more = this.#open("}"); more; more = this.#next("}")) {
      if (this.#peek() !== '"') this.#expected("a name in double quotes");
      const offset = this.#at;
      const name = this.#string();
      if (members.has(name)) {
        throw new JsonSyntaxError(offset, `${JSON.stringify(name)} is given twice.`);
      }
      if (!this.#take(":")) this.#expected("a colon");
      members.set(name, { offset, value: this.#value(depth + 1) });
    }
    return members;
  }

  /** Like `#next`, it gives whether an item follows. */
  #open(closer: string): boolean {
    this.#at++;
    return !this.#take(closer);
  }

  #next(closer: string): boolean {
    if (this.#take(closer)) return false;
    const comma = this.#at;
    if (!this.#take(",")) this.#expected(`a comma or ${closer}`);
    if (this.#peek() !== closer) return true;
    throw new JsonSyntaxError(comma, `JSON allows no comma before ${closer}.`);
  }

  #string(): string {
    const start = this.#at++;
    do this.#skip(ORDINARY_CHARACTERS);
    while (this.#skip(ESCAPE));
    const last = this.#text[this.#at];
    if (last === '"') return JSON.parse(this.#text.slice(start, ++this.#at)) as string;
    const problem =
      last === "\\"
        ? "This is not an escape of JSON. Write a backslash as \\\\."
        : "The text needs its closing quote here. Write a line end as \\n, and a tab as \\t.";
    throw new JsonSyntaxError(this.#at, problem);
  }

  #peek(): string | undefined {
    this.#skip(SPACE);
    return this.#text[this.#at];
  }

  #take(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#at++;
    return found;
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    const found = pattern.test(this.#text);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  #expected(what: string): never {
    const [rest = ""] = this.#text.slice(this.#at, this.#at + 20).split(/[\r\n]/);
    const found = rest === "" ? "the end of the file" : JSON.stringify(rest);
    const advice = HABITS.find(([habit]) => habit.test(rest))?.[1] ?? "";
    throw new JsonSyntaxError(this.#at, `Expected ${what}, and found ${found}. ${advice}`.trim());
  }
}
