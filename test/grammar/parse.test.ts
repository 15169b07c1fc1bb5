import { test } from "uvu";
import * as assert from "uvu/assert";
import { childrenOf, pathTo, spellName, spellString } from "../../grammar/index.js";
import { meaningOf, parseText, schemasIn } from "../support/syntax.js";

function declaration(text) {
  const { tree, errors } = parseText(text);
  assert.equal(errors, []);
  return tree.declarations[0];
}

const value = (text) => declaration(`model A { a: int = ${text} }`).fields[0].default;
const statement = (text) => declaration(`query q() { ${text} }`).body.statements[0];

/** The source with parentheses around each operation. */
function grouping(text) {
  const source = `query q() { select ${text} }`;
  function show(node) {
    let shown = "";
    let offset = node.range.start;
    for (const child of childrenOf(node)) {
      shown += source.slice(offset, child.range.start) + show(child);
      offset = child.range.end;
    }
    shown += source.slice(offset, node.range.end);
    return /^(binary|unary|is|in|like|between)$/.test(node.kind) ? `(${shown})` : shown;
  }
  return show(declaration(source).body.statements[0].body.items[0].expression);
}

test("a field has its name, type, default, attributes and doc comment", () => {
  const text = `model A {\n  /// One.\n  ///\n  ///   Two.\n  price: decimal(10, 2)[]? = [9.50] @min(0, as: x)\n}`;
  const [field] = declaration(text).fields;
  assert.is(field.doc, "One.\n\n  Two.");
  assert.is(text.slice(field.name.range.start, field.name.range.end), "price");
  assert.equal(
    [field.type.name.text, field.type.list, field.type.optional],
    ["decimal", true, true],
  );
  assert.equal(
    field.type.arguments.map((each) => each.text),
    ["10", "2"],
  );
  assert.is(field.default.items[0].text, "9.50");
  assert.equal(
    field.attributes[0].arguments.map((each) => each.name?.text),
    [undefined, "as"],
  );
  const kinds = pathTo(field, text.indexOf("50")).map((node) => node.kind);
  assert.equal(kinds, ["field", "list", "number"]);
});

test("operators bind as in SQL", () => {
  assert.is(grouping("a or b and not c = d"), "(a or (b and (not (c = d))))");
  assert.is(grouping("a - b - c * -d || e"), "(((a - b) - (c * (-d))) || e)");
  assert.is(grouping("a between 1 and 2 + 3 and b"), "((a between 1 and (2 + 3)) and b)");
  assert.is(grouping("not a + 1 is null"), "(not ((a + 1) is null))");
  assert.is(grouping("a NOT LIKE b || c Or d in :e"), "((a NOT LIKE (b || c)) Or (d in :e))");
  assert.is(grouping("a -1"), "(a -1)");
});

test("intersect binds tighter than union, and order by covers the whole", () => {
  const { body, orderBy } = statement("select 1 union all select 2 intersect select 3 order by 1");
  assert.equal([body.operator, body.all, body.right.operator], ["union", true, "intersect"]);
  assert.is(orderBy.length, 1);
});

test("joins, and where `with deleted` applies", () => {
  const select = statement(
    "select * from A a with deleted, B full outer join C on x natural join D",
  );
  const { first, joins } = select.body.from;
  assert.equal([select.withDeleted, first.withDeleted, first.alias.text], [false, true, "a"]);
  assert.equal(
    joins.map((join) => `${join.type} ${join.natural}`),
    ["cross false", "full false", "inner true"],
  );
  assert.ok(statement("delete from A where x with deleted").withDeleted);
  assert.ok(statement("with deleted select * from A").withDeleted);
  assert.is(statement("with deleted as (select 1) select 2").with.tables[0].name.text, "deleted");
});

test("strings", () => {
  const cases = {
    '"a\\n\\"b\\" \\u00e9\\u{1F600}"': 'a\n"b" é😀',
    "'it''s \"\"'": 'it\'s ""',
    '"^\\d+\\\\.\\b"': "^\\d+\\.\\b",
    '"""say "hi\\n""""': 'say "hi\\n"',
    '"""\n    a\n      b\n\n  """': "a\n  b\n",
    '""': "",
  };
  for (const [text, expected] of Object.entries(cases)) assert.is(value(text).value, expected);
});

test("any text can be spelled as a name or a string", () => {
  for (const text of ["a b", "`", "1st", "e\u0301", "__proto__", "😀", "a\\"]) {
    assert.is(value(spellName(text)).path[0].text, text);
    assert.is(value(spellString(`${text}"\n\0\uD800`)).value, `${text}"\n\0\uD800`);
  }
  assert.is(value("cafe\u0301").path[0].text, "café");
});

test("keywords are names wherever a name is expected", () => {
  const { tree, errors } = parseText(schemasIn("grammar")["keywords-as-names.dsm"]);
  assert.equal(errors, []);
  const { fields, queries } = tree.declarations[1];
  assert.is(fields.map((field) => field.name.text).join(), "type,model,in,when,like,query");
  const { items, from } = queries[0].body.statements[0].body;
  assert.is(items.map((item) => item.expression.path[0].text).join(), "from,to,limit,left");
  assert.equal([from.first.name.text, from.first.alias.text], ["Order", "order"]);
});

test("a trailing comma does not turn the next keyword into a name", () => {
  const plain = meaningOf("query q() { select a from Order o group by a order by a limit 1 }");
  assert.equal(
    meaningOf("query q() { select a, from Order o group by a, order by a, limit 1 }"),
    plain,
  );
});

test("how a file was saved does not change what it means", () => {
  const variants = [
    (text) => `\uFEFF${text}`,
    (text) => text.replaceAll("\n", "\r\n"),
    (text) => text.replaceAll("\n", "\r"),
    (text) => text.replace(/^ +/gm, (spaces) => "\t".repeat(spaces.length / 2)),
    (text) => text.replace(/^ +|(?<=\/\/\/|:) /gm, (spaces) => "\u00A0".repeat(spaces.length)),
  ];
  for (const text of Object.values(schemasIn("grammar"))) {
    for (const variant of variants) assert.equal(meaningOf(variant(text)), meaningOf(text));
  }
});

test("line ends are white space", () => {
  for (const text of Object.values(schemasIn("grammar"))) {
    const words = parseText(text).tokens.map((token) => token.text);
    assert.equal(meaningOf(words.join(" ")), meaningOf(words.join("\n")));
    assert.equal(parseText(words.join(" ")).errors, []);
  }
});

test.run();
