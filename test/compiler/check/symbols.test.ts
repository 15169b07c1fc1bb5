import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkText, SCHEMA_FILE } from "../../support/check.js";

/** Every «name» is one occurrence of the same symbol, and it has no other. */
function symbolMarkedIn(marked) {
  const text = marked.replace(/[«»]/g, "");
  const ranges = [...marked.matchAll(/«(.*?)»/g)].map((match, count) => {
    const start = match.index - 2 * count;
    return [start, start + match[1].length];
  });
  const { symbols, diagnostics } = checkText(text);
  assert.equal(diagnostics, []);
  const { symbol } = symbols.at(SCHEMA_FILE, ranges.at(-1)[1]);
  const found = symbols.occurrencesOf(symbol).map(({ location }) => [location.start, location.end]);
  assert.equal(
    found.sort((a, b) => a[0] - b[0]),
    ranges,
  );
  return symbol;
}

test("a model is found as a type, a target, a join and a seed's row", () => {
  const symbol = symbolMarkedIn(`
    model UseLog { id: int @id  uses: «Use»[]  peers: Peer[] @through(«Use») }
    /// One use.
    model «Use» { id: int @id  logId: int @references(UseLog)  peerId: int @references(Peer) }
    model Peer { id: int @id  lastId: int? @references(«Use».id) }
    seed one { «Use» { id: 1, logId: 1, peerId: 1 } }`);
  assert.equal([symbol.kind, symbol.doc], ["model", "One use."]);
});

test("a field is found in attributes, expressions, other models and seeds", () => {
  const symbol = symbolMarkedIn(`
    model A {
      «n»: int @check(«n» > 0) @references(B, as: b)
      twice: int @computed(«n» * 2)
      @@id([«n»])  @@index([«n» desc], where: «n» < 9)  @@title(«n»)
    }
    model B { n: int @id  aN: int? @references(A.«n»)  all: A[] @via(«n») }
    seed one { A { «n»: 1 } }`);
  assert.equal([symbol.kind, symbol.owner.name], ["field", "A"]);
});

test("a type's field is one symbol at all of its uses", () => {
  symbolMarkedIn(`
    type Spot { «x»: int }
    model A { id: int @id  a: Spot  b: Spot  c: json<Spot> = { «x»: 1 }  @@index([a.«x», b.«x» + 1]) }
    seed one { A { id: 1, a: { «x»: 1 }, b: { «x»: 2 } } }`);
});

test("enums, members, scalars, seeds and named relations are found", () => {
  symbolMarkedIn("enum «E» { a } model A { id: «E» = «E».a @id  more: «E»[] }");
  symbolMarkedIn(
    "enum E { «a», b } model A { id: E = «a» @id @check(id <> «a»)  l: E[] = [b, «a»] }",
  );
  symbolMarkedIn(`scalar «Money»: long from "./m.js" model A { id: «Money» @id }`);
  symbolMarkedIn("seed «base» { } seed more(after: [«base»]) { }");
  symbolMarkedIn(
    "model A { id: int @id  up: int @references(A, as: «boss»)  staff: A[] @via(«boss») }",
  );
});

test("a name that is written nowhere has uses but no definition", () => {
  const field = symbolMarkedIn("model A { id: int @id  @@audit  @@index([«updatedAt»]) }");
  const relation = symbolMarkedIn(
    "model A { id: int @id  upId: int @references(A)  b: A[] @via(«up») }",
  );
  assert.equal([field.implicit, relation.implicit, relation.kind], [true, true, "relation"]);
});

test("identity survives an edit, and a field with a mistake is still defined", () => {
  const idsOf = (text) =>
    checkText(text)
      .symbols.all.map(({ id }) => id)
      .sort();
  assert.equal(idsOf("model A { a: int @id  b: int }"), idsOf("\n\nmodel A { b: Nope  a: long }"));
  assert.is(checkText("model A { }").symbols.at(SCHEMA_FILE, 2), undefined);
});

test.run();
