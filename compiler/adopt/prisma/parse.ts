import type { SourceFile } from "../../../grammar/index.js";
import {
  PrismaError,
  type Attributed,
  type Block,
  type Call,
  type Field,
  type Value,
} from "./syntax.js";
import { tokenize, type Token } from "./tokens.js";

const KEYWORDS = ["model", "enum", "view", "type", "datasource", "generator"];
const MAX_DEPTH = 32;

/** Throws a `PrismaError` at the first mistake. */
export function parsePrisma(source: SourceFile): Block[] {
  return new Parser(source).blocks();
}

class Parser {
  readonly #path: string;
  readonly #tokens: readonly Token[];
  #position = 0;
  #depth = 0;

  constructor(source: SourceFile) {
    this.#path = source.path;
    this.#tokens = tokenize(source);
  }

  blocks(): Block[] {
    const blocks: Block[] = [];
    for (let doc = this.#leadingDoc(); this.#next.kind !== "end"; doc = this.#leadingDoc()) {
      blocks.push(this.#block(doc));
    }
    return blocks;
  }

  get #next(): Token {
    return this.#tokens[this.#position]!;
  }

  get #place(): string {
    return `${this.#path}:${this.#next.line}`;
  }

  #block(blockDoc: readonly string[]): Block {
    const place = this.#place;
    if (!KEYWORDS.includes(this.#next.text)) this.#fail("a block such as `model`");
    const [keyword, name] = [this.#name(), this.#name()];
    const attributes: Call[] = [];
    const fields: Field[] = [];
    const members: Attributed[] = [];
    const settings = new Map<string, Value>();
    this.#expect("{");
    for (let doc = this.#leadingDoc(); !this.#take("}"); doc = this.#leadingDoc()) {
      if (this.#take("@@")) {
        attributes.push(this.#call());
        this.#docs();
        continue;
      }
      const head = { place: this.#place, name: this.#name() };
      if (keyword === "datasource" || keyword === "generator") {
        this.#expect("=");
        settings.set(head.name, this.#value());
      } else if (keyword === "enum") members.push({ ...head, ...this.#tail(doc) });
      else fields.push({ ...head, ...this.#fieldType(), ...this.#tail(doc) });
    }
    return { keyword, name, place, doc: joined(blockDoc), attributes, fields, members, settings };
  }

  #fieldType(): Pick<Field, "type" | "list" | "optional"> {
    const type = this.#call();
    const list = this.#take("[");
    if (list) this.#expect("]");
    return { type, list, optional: this.#take("?") };
  }

  /** The rest of a field's or a member's line. */
  #tail(above: readonly string[]): Pick<Attributed, "attributes" | "doc"> {
    const attributes: Call[] = [];
    while (this.#take("@")) attributes.push(this.#call());
    return { attributes, doc: joined([...above, ...this.#docs()]) };
  }

  #call(): Call {
    const name = this.#name();
    return {
      kind: "call",
      name,
      arguments: this.#take("(") ? this.#until(")", () => this.#argument()) : [],
    };
  }

  #argument(): Call["arguments"][number] {
    const after = this.#tokens[this.#position + 1];
    if (after?.kind !== "symbol" || after.text !== ":") return { value: this.#value() };
    const name = this.#name();
    this.#expect(":");
    return { name, value: this.#value() };
  }

  #value(): Value {
    const { kind, text } = this.#next;
    if (kind === "string" || kind === "number") {
      this.#position++;
      return { kind, text };
    }
    if (this.#take("[")) return { kind: "list", items: this.#until("]", () => this.#value()) };
    if (!this.#take("{")) return this.#call();
    this.#until("}", () => this.#argument());
    return { kind: "object" };
  }

  #until<T>(closing: string, item: () => T): T[] {
    if (++this.#depth > MAX_DEPTH) this.#fail("less nesting");
    const items: T[] = [];
    for (this.#leadingDoc(); !this.#take(closing); this.#leadingDoc()) {
      items.push(item());
      this.#leadingDoc();
      if (!this.#take(",") && this.#next.text !== closing) this.#fail(`\`,\` or \`${closing}\``);
    }
    this.#depth--;
    return items;
  }

  /** Passes over line ends, and gives the doc comments among them. */
  #leadingDoc(): string[] {
    const lines = this.#docs();
    while (this.#next.kind === "lineEnd") {
      this.#position++;
      lines.push(...this.#docs());
    }
    return lines;
  }

  #docs(): string[] {
    const lines: string[] = [];
    for (; this.#next.kind === "doc"; this.#position++) lines.push(this.#next.text);
    return lines;
  }

  #name(): string {
    if (this.#next.kind !== "name") this.#fail("a name");
    return this.#tokens[this.#position++]!.text;
  }

  #take(symbol: string): boolean {
    const isThere = this.#next.kind === "symbol" && this.#next.text === symbol;
    if (isThere) this.#position++;
    return isThere;
  }

  #expect(symbol: string): void {
    if (!this.#take(symbol)) this.#fail(`\`${symbol}\``);
  }

  #fail(expected: string): never {
    const { kind, text } = this.#next;
    // A string may be a URL with a password.
    const described: Partial<Record<Token["kind"], string>> = {
      end: "the end of the file",
      lineEnd: "the end of the line",
      string: "a string",
    };
    throw new PrismaError(
      `${this.#place}: expected ${expected}, but found ${described[kind] ?? `\`${text}\``}`,
    );
  }
}

function joined(lines: readonly string[]): string | undefined {
  return lines.length > 0 ? lines.join("\n") : undefined;
}
