import { test } from "uvu";
import * as assert from "uvu/assert";
import { meaningOf, parseText } from "../support/syntax.js";

/** Each error as `«the text it marks» its message`. */
function errorsOf(text) {
  return parseText(text).errors.map(
    ({ range, message }) => `«${text.slice(range.start, range.end)}» ${message}`,
  );
}

/** The declarations and their fields, with `!` on those that are broken. */
function outline(text) {
  const label = (node) => node.name.text + (node.broken ? "!" : "");
  const show = (node) => label(node) + (node.fields ? `(${node.fields.map(label)})` : "");
  return parseText(text).tree.declarations.map(show).join(" ");
}

function fixed(text) {
  return parseText(text).errors.reduceRight(
    (all, { fix }) => all.slice(0, fix.range.start) + fix.text + all.slice(fix.range.end),
    text,
  );
}

test("a habit gets its fix, and the tree of the right spelling", () => {
  const habits = {
    "model A { id Int @id\n name String? }": "model A { id: Int @id\n name: String? }",
    "model A { a?: string; b: int | null, }": "model A { a: string? b: int? }",
    "export interface A { a: int };": "model A { a: int }",
    "type A = { a: int }": "type A  { a: int }",
    "model A { @@check(a==1&&!b) }": "model A { @@check(a=1 and not b) }",
    'database A { url = "x"; }': 'database A { url: "x" }',
    "model A { a: string = “x” b: string = ‘y’ }": 'model A { a: string = "x" b: string = "y" }',
    "query q() { delete from A select 1 }": "query q() { delete from A; select 1 }",
  };
  for (const [written, right] of Object.entries(habits)) {
    assert.is(fixed(written), right);
    assert.equal(meaningOf(written), meaningOf(right));
  }
  assert.is(fixed("enum A { a = 'x' }"), "enum A { a @value('x') }");
});

test("Prisma's attributes parse, for the checker to explain", () => {
  const text =
    "model A { a: B @default(0) @db.VarChar(9) @relation(fields: [b], references: [id]) }";
  assert.equal(errorsOf(text), []);
  const { attributes } = parseText(text).tree.declarations[0].fields[0];
  assert.equal(
    attributes.map(({ name }) => name.text),
    ["default", "db.VarChar", "relation"],
  );
});

test("foreign blocks are explained once each and left out", () => {
  const text = 'datasource db {\n url = "x"\n}\ngenerator js {\n a = 1\n}\nmodel A { a: int }';
  assert.equal(errorsOf(text), [
    "«datasource» `datasource` does not start a declaration.",
    "«generator» `generator` does not start a declaration.",
  ]);
  assert.is(outline(text), "A(a)");
});

test("each half-typed field is one error, and does not take the next field with it", () => {
  const text = "model A {\n a:\n b: int\n c\n d: int =\n e: int @\n f: int @min(1\n g: int\n}";
  assert.equal(errorsOf(text), [
    "«:» Expected a type after `:`.",
    "«c» Expected `:` and a type after `c`.",
    "«=» Expected a value after `=`.",
    "«@» Expected an attribute's name after `@`.",
    "«1» Expected `,` or `)` after `1`.",
  ]);
  assert.is(outline(text), "A!(a!,b,c!,d!,e!,f!,g)");
});

test("one mistake is one error, and the next declaration is read", () => {
  const mistakes = {
    "model A { a: int": "«{» This `{` is never closed.",
    "model A\n a: int\n}": "«A» Expected `{` after `A`.",
    "model A {}\n}": "«}» Expected a declaration, but found `}`.",
    "modle A { type: int }": "«modle» Expected a declaration, but found `modle`.",
    'model A { a: string = "x }': '«"x» This string is never closed.',
    "model A { 1st: int }": "«1st» `1st` is neither a number nor a name.",
    "model A { a\u200B: int }": "«\u200B» There is an invisible character here, U+200B.",
    "model A { a: int[][] }": "«[]» A list cannot hold lists.",
    "model A extends B { a: int }": "«extends» There is no inheritance.",
    "model A { a: int @id = 1 }": "«=» A field has one default, before its attributes.",
    "query q() {}": "«{}» There is no statement in this block.",
    "query q(): A[] { select 1 }": "«A» A query's result is not written as a type.",
    "query q() { select from A }": "«from» Expected a value, but found `from`.",
    "query q() { select * from A where a = $x }": "«$» The character `$` has no meaning here.",
    "query q() { select (1 from A }": "«from» Expected `)`, but found `from`.",
    "query q() { select 1 limit 1 where a }":
      "«where» Expected the end of the statement, but found `where`.",
    "query q() { select * from A": "«{» This `{` is never closed.",
    "seed s { A { a: , b: 1 } }": "«,» Expected a value, but found `,`.",
  };
  for (const [mistake, error] of Object.entries(mistakes)) {
    const text = `${mistake}\nmodel Next { b: int }`;
    assert.equal(errorsOf(text), [error]);
    assert.match(outline(text), /Next\(b\)$/);
  }
  assert.equal(errorsOf("model A { /* a: int }"), ["«/*» This comment is never closed."]);
});

test("an open parenthesis does not take the next line's field as an argument", () => {
  assert.is(outline("model A {\n a: int @check(\n b: int @id\n}"), "A!(a!,b)");
  assert.is(outline("model A {\n a: int @check(\n b: int)\n}"), "A(a)");
});

test("every character is read as some token", () => {
  const text = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
  const { tokens } = parseText(text.join("\n"));
  assert.is(tokens.length, text.filter((character) => /\S/.test(character)).length);
});

test("a broken statement keeps its later clauses", () => {
  const [query] = parseText("query q() { select p., a b c from Player p }").tree.declarations;
  assert.is(query.body.statements[0].body.from.first.alias.text, "p");
});

test("nesting and operator chains have limits instead of overflowing the stack", () => {
  const nest = (open, close, count) => `${open.repeat(count)}1${close.repeat(count)}`;
  const messages = (sql) => parseText(`view V { select ${sql} }`).errors.map((e) => e.message);
  const brackets = [
    ["(", ")"],
    ["[", "]"],
    ["f(", ")"],
    ["{a:", "}"],
    ["not ", ""],
    ["(select ", ")"],
    ["1 from (select ", ")"],
    ["case when ", " then 1 end"],
  ];
  for (const [open, close] of brackets) {
    assert.equal(messages(nest(open, close, 30)), []);
    assert.equal(messages(nest(open, close, 5000)), ["This is nested more than 64 levels deep."]);
  }
  for (const link of ["1 + ", "a or ", "1 union select "]) {
    assert.equal(messages(nest(link, "", 500)), []);
    assert.equal(messages(nest(link, "", 5000)), [
      "One statement or value can hold at most 500 operators.",
    ]);
  }
});

test("a file that ends at the nesting limit is reported inside its text", () => {
  for (let depth = 62; depth <= 66; depth++) {
    const text = `model A { a: int @check(${"(".repeat(depth)}`;
    const { errors } = parseText(text);
    assert.ok(errors.length > 0 && errors.every(({ range }) => range.end <= text.length));
  }
});

test.run();
