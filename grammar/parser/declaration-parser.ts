import { EOF } from "chevrotain";
import type * as ast from "../ast/index.js";
import { rangeOf, type Lexed } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { declarationWords } from "../lexer/words.js";
import type { ParseError } from "../parsed-file.js";
import { declarationHabit, foreignModelWords } from "./declaration-habits.js";
import { QueryParser } from "./query-parser.js";
import type { Rule } from "./term-parser.js";
import { habit } from "./wording.js";

const declarationTypes = new Set(declarationWords.map((word) => k[word]));
const DECLARATION_HELP = `A declaration starts with one of: ${declarationWords.join(", ")}, function.`;

/** The top of the grammar. One instance serves every file. */
export class DeclarationParser extends QueryParser {
  protected readonly document: Rule<ast.Document> = this.nodeRule("document", () => {
    const declarations: ast.Declaration[] = [];
    this.ACTION(() => this.#skipToDeclaration());
    this.MANY(() => {
      this.startItem();
      declarations.push(this.SUBRULE(this.declaration));
      this.noSeparator(t.Semicolon, "a declaration");
      this.ACTION(() => this.#skipToDeclaration());
    });
    return { kind: "document", declarations };
  });

  #startsFunction(): boolean {
    const at = this.LA(1).image === "aggregate" ? 2 : 1;
    return this.LA(at).image === "function" && !this.next.label(at);
  }

  #startsDeclaration(): boolean {
    if (this.#startsFunction()) return true;
    if (declarationTypes.has(this.next.type())) return !this.next.label();
    return foreignModelWords.has(this.LA(1).image) && this.next.is(t.AnyName, 2);
  }

  #skipToDeclaration(): void {
    while (!this.next.is(EOF) && !this.#startsDeclaration()) {
      const token = this.LA(1);
      const known = declarationHabit(token, this.LA(2));
      if (known || this.LA(0).tokenType === t.CloseBrace) this.startItem();
      if (known?.fix?.text === "") {
        this.note(() => known);
        this.SKIP_TOKEN();
        continue;
      }
      this.fail(() => known ?? this.unexpected("a declaration", DECLARATION_HELP));
      const resumes = (): boolean =>
        this.startsLine() &&
        (this.#startsDeclaration() || declarationHabit(this.LA(1), this.LA(2)) !== undefined);
      do {
        const isOpen = this.next.is(t.OpenBrace);
        if (!isOpen) this.SKIP_TOKEN();
        this.skipUntil(() => this.LA(1) !== token && resumes());
      } while (this.next.is(t.CloseBrace));
    }
  }

  protected readonly declaration: Rule<ast.Declaration> = this.RULE("declaration", () =>
    this.OR<ast.Declaration>([
      { GATE: () => this.#startsFunction(), ALT: () => this.SUBRULE(this.function) },
      { ALT: () => this.SUBRULE(this.database) },
      { ALT: () => this.SUBRULE(this.store) },
      { ALT: () => this.SUBRULE(this.enum) },
      { ALT: () => this.SUBRULE(this.taggedUnion) },
      { ALT: () => this.SUBRULE(this.scalar) },
      { ALT: () => this.SUBRULE(this.view) },
      { ALT: () => this.SUBRULE(this.query) },
      { ALT: () => this.SUBRULE(this.seed) },
      { ALT: () => this.SUBRULE(this.model) },
    ]),
  );

  #declaredName(what: string): ast.Name {
    return this.name(
      `the ${what}'s name`,
      this.next.is(t.AnyName) && !this.next.blockDeclaration(),
    );
  }

  protected readonly database: Rule<ast.DatabaseDeclaration> = this.nodeRule("database", (mark) => {
    this.CONSUME(k.database);
    const name = this.OPTION({ GATE: () => this.next.name(), DEF: () => this.name("a name") });
    const fields = { name, settings: this.properties("a setting"), doc: this.docAt(mark) };
    return { kind: "database", ...fields };
  });

  protected readonly store: Rule<ast.StoreDeclaration> = this.nodeRule("store", (mark) => {
    this.CONSUME(k.store);
    const name = this.#declaredName("store");
    return { kind: "store", name, settings: this.properties("a setting"), doc: this.docAt(mark) };
  });

  protected readonly enum: Rule<ast.EnumDeclaration> = this.nodeRule("enum", (mark) => {
    this.CONSUME(k.enum);
    const name = this.#declaredName("enum");
    const { members, attributes } = this.members(this.enumMember, "a member", {
      expected: "a member's name",
      help: 'A member is a name, such as `epic` or `epic @value("EPIC")`.',
    });
    return { kind: "enum", name, members, attributes, doc: this.docAt(mark) };
  });

  protected readonly taggedUnion: Rule<ast.UnionDeclaration> = this.nodeRule(
    "taggedUnion",
    (mark) => {
      const word = this.CONSUME(k.union);
      // SQL's `union` is the same token, and may be in any case.
      if (word.image !== "union") this.note(() => declarationHabit(word, this.LA(1))!);
      const name = this.#declaredName("union");
      const help = "Write `union Name { A, B }`, where each variant is declared with `type`.";
      if (this.next.is(t.Equals))
        this.fail(() => habit(rangeOf(this.LA(1)), "A union lists its variants in a block.", help));
      const variants: ast.Name[] = [];
      this.block({
        expected: "a type's name",
        help,
        startsItem: () => this.next.is(t.AnyName),
        item: () => {
          variants.push(this.name("a type's name"));
          this.accept(t.Comma);
          this.noSeparator(t.Semicolon, "a variant");
        },
      });
      return { kind: "union", name, variants, doc: this.docAt(mark) };
    },
  );

  protected readonly model: Rule<ast.ModelDeclaration> = this.nodeRule("model", (mark) => {
    const word = this.CONSUME(t.Word);
    const isForeign = foreignModelWords.has(word.image);
    if (isForeign) {
      const help = "Write `model` for a table, or `type` for an embedded object.";
      this.note(() => habit(rangeOf(word), `There is no \`${word.image}\`.`, help, "model"));
    }
    const kind = (isForeign ? "model" : word.image) as ast.ModelDeclaration["kind"];
    const name = this.#declaredName(kind);
    const mixin = (): ast.Name => this.#declaredName("mixin");
    const mixins = this.after(k.with, () => this.commaList(() => this.next.name(), mixin)) ?? [];
    this.ACTION(() => this.#headerHabits());
    const fields: ast.Field[] = [];
    const attributes: ast.Attribute[] = [];
    const queries: ast.QueryDeclaration[] = [];
    const startsQuery = (): boolean => this.next.is(t.AnyName, 2) && !this.next.label(2);
    this.block({
      expected: "a field, an attribute or `}`",
      help: "A field is written `name: type`.",
      startsItem: () => this.next.is(t.AnyName) || this.next.is(t.AnyAt),
      item: () => {
        this.OR([
          { ALT: () => attributes.push(this.SUBRULE(this.attribute)) },
          { GATE: startsQuery, ALT: () => queries.push(this.SUBRULE(this.query)) },
          { ALT: () => fields.push(this.SUBRULE(this.field)) },
        ]);
        this.noSeparator(t.Comma, "a field");
        this.noSeparator(t.Semicolon, "a field");
      },
    });
    return { kind, name, mixins, fields, attributes, queries, doc: this.docAt(mark) };
  });

  /** TypeScript's `extends Base` and `type Name =`. */
  #headerHabits(): void {
    const range = rangeOf(this.LA(1));
    if (this.LA(1).image === "extends") {
      const help = "Put the shared fields in a `mixin`, and write `with` for `extends`.";
      this.fail(() => habit(range, "There is no inheritance.", help));
    } else if (this.next.pair(t.Equals, t.OpenBrace)) {
      this.note(() => habit(range, "No `=` goes before a block.", "Remove it.", ""));
      this.SKIP_TOKEN();
    } else if (this.next.is(t.Equals)) {
      const help =
        "For a choice of values write `enum Name { a, b }`, and of types `union Name { A, B }`.";
      this.fail(() => habit(range, "A `type` is a block of fields, not an alias.", help));
    }
  }

  protected readonly function: Rule<ast.FunctionDeclaration> = this.nodeRule("function", (mark) => {
    const help = "Write `function soundex(text: string): string`.";
    const aggregate = this.acceptWords("aggregate");
    this.CONSUME(t.Word);
    const name = this.#declaredName("function");
    const parameters = this.expect(t.OpenParen, help)
      ? this.listUntil(t.CloseParen, () => this.SUBRULE(this.parameter))
      : [];
    const result = this.expect(t.Colon, help)
      ? this.SUBRULE(this.typeReference)
      : this.missingType();
    return { kind: "function", aggregate, name, parameters, result, doc: this.docAt(mark) };
  });

  protected readonly scalar: Rule<ast.ScalarDeclaration> = this.nodeRule("scalar", (mark) => {
    const help = 'Write `scalar Money: long from "./money.js"`.';
    this.CONSUME(k.scalar);
    const name = this.#declaredName("scalar");
    const base = this.expect(t.Colon, help) ? this.SUBRULE(this.typeReference) : this.missingType();
    this.expect(k.from, help);
    const module = this.OPTION(() => this.SUBRULE(this.string));
    if (!module) this.expected("the module's path in quotes", help);
    return { kind: "scalar", name, base, module, doc: this.docAt(mark) };
  });

  protected readonly seed: Rule<ast.SeedDeclaration> = this.nodeRule("seed", (mark) => {
    this.CONSUME(k.seed);
    const header = { name: this.#declaredName("seed"), arguments: this.arguments() };
    const rows: ast.SeedRow[] = [];
    this.block({
      expected: "a model's name",
      help: "A row is written `Model { field: value }`.",
      startsItem: () => this.next.is(t.AnyName),
      item: () => {
        const rowMark = this.mark();
        const row = { model: this.name("a model's name"), values: this.SUBRULE(this.object) };
        rows.push(this.node<ast.SeedRow>(rowMark, { kind: "seedRow", ...row }));
        this.accept(t.Comma);
        this.noSeparator(t.Semicolon, "a row");
      },
    });
    return { kind: "seed", ...header, rows, doc: this.docAt(mark) };
  });

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  parse(lexed: Lexed): { tree: ast.Document; errors: ParseError[] } {
    this.begin(lexed);
    const tree = { ...this.document(), range: { start: 0, end: lexed.text.length } };
    // The rules report every mistake in the text themselves, so this one would be ours.
    if (this.errors[0]) throw this.errors[0];
    return { tree, errors: this.reported };
  }
}
