import type * as ast from "../ast/index.js";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import type { ParseError } from "../parsed-file.js";
import type { Block, Mark } from "./recovering-parser.js";
import { StatementParser } from "./statement-parser.js";
import type { Rule } from "./term-parser.js";
import { habit, syntaxError } from "./wording.js";

type Typed = Pick<ast.Field, "name" | "type" | "default" | "doc">;

/** Fields, parameters, enum members and attributes. */
export abstract class MemberParser extends StatementParser {
  protected docAt({ start }: Mark): string | undefined {
    return this.lexed.docs.get(start);
  }

  protected readonly field: Rule<ast.Field> = this.nodeRule("field", () => {
    const typed = this.SUBRULE(this.typedName);
    const attributes = this.#ownAttributes();
    this.after(t.Equals, (token) => {
      const help = "Write `name: type = value @attribute`.";
      this.fail(() =>
        syntaxError(rangeOf(token), "A field has one default, before its attributes.", help),
      );
      this.value();
      this.#ownAttributes();
    });
    return { kind: "field", ...typed, attributes };
  });

  protected readonly parameter: Rule<ast.Parameter> = this.nodeRule("parameter", () => ({
    kind: "parameter",
    ...this.SUBRULE(this.typedName),
  }));

  /** `name: type = default`. */
  protected readonly typedName: Rule<Typed> = this.RULE("typedName", () => {
    const doc = this.docAt(this.mark());
    const name = this.name("a name");
    const questionMark = this.accept(t.Question);
    const hasColon = this.accept(t.Colon);
    const hasType = hasColon || (this.next.name() && !this.startsLine());
    if (!hasType) this.expected("`:` and a type", "Write `name: type`.");
    let type = hasType ? this.SUBRULE(this.typeReference) : this.missingType();
    if (hasType && (questionMark || !hasColon)) {
      this.note(() => this.#misspeltType(name, type, questionMark));
      if (questionMark) type = { ...type, optional: true };
    }
    return { name, type, default: this.after(t.Equals, () => this.value()), doc };
  });

  #misspeltType(name: ast.Name, type: ast.TypeReference, questionMark: boolean): ParseError {
    const written = this.textOf(type.range) + (questionMark && !type.optional ? "?" : "");
    const spelling = `${this.textOf(name.range)}: ${written}`;
    const message = questionMark
      ? "The `?` goes after the type, not after the name."
      : "A colon goes between a name and its type.";
    const range = { start: name.range.start, end: type.range.end };
    return habit(range, message, `Write \`${spelling}\`.`, spelling);
  }

  protected readonly enumMember: Rule<ast.EnumMember> = this.nodeRule("enumMember", (mark) => {
    const name = this.name("a member's name");
    this.after(t.Equals, ({ startOffset }) => {
      const value = this.value();
      this.note(() => {
        const text = value.kind === "string" ? this.textOf(value.range) : undefined;
        const spelling = `@value(${text ?? '"text"'})`;
        const message = "A member's stored text is set with `@value`, not `=`.";
        return habit(
          this.rangeFrom(startOffset),
          message,
          `Write \`${spelling}\`.`,
          text && spelling,
        );
      });
    });
    return { kind: "enumMember", name, attributes: this.#ownAttributes(), doc: this.docAt(mark) };
  });

  /** A block of members and attributes, with or without commas. `what` is "a field" or the like. */
  protected members<T>(
    rule: Rule<T>,
    what: string,
    wording: Pick<Block, "expected" | "help">,
  ): { members: T[]; attributes: ast.Attribute[] } {
    const members: T[] = [];
    const attributes: ast.Attribute[] = [];
    this.block({
      ...wording,
      startsItem: () => this.next.is(t.AnyName) || this.next.is(t.AnyAt),
      item: () => {
        this.OR([
          { ALT: () => attributes.push(this.SUBRULE(this.attribute)) },
          { ALT: () => members.push(this.SUBRULE(rule)) },
        ]);
        this.accept(t.Comma);
        this.noSeparator(t.Semicolon, what);
      },
    });
    return { members, attributes };
  }

  #ownAttributes(): ast.Attribute[] {
    const attributes: ast.Attribute[] = [];
    if (this.lacks(t.At)) return attributes;
    this.MANY({
      GATE: () => this.next.is(t.At),
      DEF: () => attributes.push(this.SUBRULE(this.attribute)),
    });
    return attributes;
  }

  protected readonly attribute: Rule<ast.Attribute> = this.nodeRule("attribute", () => {
    const block = this.CONSUME(t.AnyAt).tokenType === t.AtAt;
    const nameMark = this.mark();
    const part = (): ast.Name => this.name("an attribute's name", this.next.name());
    let name = part();
    this.repeatAfter(t.Dot, () => {
      name = this.node<ast.Name>(nameMark, { ...name, text: `${name.text}.${part().text}` });
    });
    return { kind: "attribute", block, name, arguments: this.arguments() };
  });

  protected arguments(): ast.Argument[] {
    const list = (): ast.Argument[] =>
      this.listUntil(t.CloseParen, () => this.SUBRULE(this.argument));
    return this.after(t.OpenParen, list) ?? [];
  }

  protected readonly argument: Rule<ast.Argument> = this.nodeRule("argument", () => {
    const name = this.OPTION({
      GATE: () => this.next.label(),
      DEF: () => {
        const label = this.name("an argument's name");
        this.CONSUME(t.Colon);
        return label;
      },
    });
    return { kind: "argument", name, value: this.value() };
  });
}
