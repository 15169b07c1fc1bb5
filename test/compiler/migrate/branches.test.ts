import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { historyOf, merged, plan, record } from "./support/history.js";
import { scenarios } from "./support/scenario.js";

const player = (fields) => `model Player { id: int @id @auto  ${fields} }`;
const BASE = "name: string  score: int = 0";

/** [left branch, right branch, both, what the row is then] */
const INDEPENDENT = {
  "two added columns": [
    `${BASE} a: int = 1`,
    `${BASE} b: int = 2`,
    `${BASE} a: int = 1 b: int = 2`,
    "a, b",
    "1|2",
  ],
  "a rebuild and an added column": [
    "name: string?  score: int = 0",
    `${BASE} tag: string = "t" @unique`,
    'name: string?  score: int = 0  tag: string = "t" @unique',
    "name, score, tag",
    "Ann|5|t",
  ],
  "two rebuilds that add columns": [
    `${BASE} a: int @backfill(score + 1) @check(a > 0)`,
    `${BASE} b: string @backfill(name)`,
    `${BASE} a: int @check(a > 0)  b: string`,
    "a, b",
    "6|Ann",
  ],
  "a conversion and a rename": [
    "name: string  score: decimal(20, 1) = 0",
    "nick: string @was(name)  score: int = 0",
    "nick: string  score: decimal(20, 1) = 0",
    "nick, score",
    "Ann|5.0",
  ],
  "a rebuild and a drop": [
    "name: string(9)  score: int = 0",
    "name: string",
    "name: string(9)",
    "*",
    "1|Ann",
  ],
};

scenarios("branches", (test) => {
  for (const [title, [left, right, both, columns, row]] of Object.entries(INDEPENDENT)) {
    for (const first of [0, 1]) {
      test(`${title}, the ${first ? "later" : "earlier"} deployed first`, async (s) => {
        await s.migrate(player(BASE));
        await s.run("INSERT INTO player (name, score) VALUES ('Ann', 5)");
        const branches = [left, right].map((fields) => s.record(player(fields)));
        await s.deploy(branches[first]);
        await s.deploy(merged(...branches));
        const { owed, diagnostics } = s.plan(player(both));
        assert.equal([owed, diagnostics], [false, []]);
        assert.equal(await s.rows(`SELECT ${columns} FROM player`), [row]);

        await s.migrate(player(`${both} next: int?`));
        await s.undo();
        await s.undo(branches[1 - first].at(-1));
      });
    }
  }
});

const SHOP = `enum Size { s, m }
  model Shop { id: int @id  code: string @unique }
  model Item { id: int @id  name: string  size: Size }`;
const edit = (from, to) => SHOP.replace(from, to);

const CONFLICTS = {
  "a renamed enum and a renamed column of it": [
    SHOP.replaceAll("Size", "Fit").replace("s, m", "s, m @@was(Size)"),
    edit("size: Size", "fit: Size @was(size)"),
    "enum `Size`",
  ],
  "one column changed twice": [
    edit("name: string", "name: string?"),
    edit("name: string", "name: string(9)"),
    "item.name",
  ],
  "one column added twice": [
    edit("size: Size", "size: Size x: int?"),
    edit("size: Size", "size: Size x: int?"),
    "item.x",
  ],
  "a dropped column and its index": [
    edit("name: string", ""),
    edit("name: string", "name: string @index"),
    "item.name",
  ],
  "a renamed table and its new column": [
    edit("Item {", "Good { @@was(Item)"),
    edit("size: Size", "size: Size x: int?"),
    "`item`",
  ],
  "an enum and its new user": [
    edit("s, m", "s, m, l"),
    edit("@unique", "@unique size: Size?"),
    "enum `Size`",
  ],
  "a unique index and a reference to it": [
    edit("@unique", ""),
    edit("size: Size", "size: Size c: string? @references(Shop.code, as: shop)"),
    "uniqueness",
  ],
};

for (const [title, [left, right, subject]] of Object.entries(CONFLICTS)) {
  plain(`a conflict: ${title}`, () => {
    const base = historyOf(SHOP);
    const history = merged(record(base, left), record(base, right));
    const { diagnostics, targets } = plan(SHOP, history);
    assert.equal(
      diagnostics.map(({ code }) => code),
      ["conflicting-migrations"],
    );
    for (const part of [history[1].name, history[2].name, subject])
      assert.match(diagnostics[0].message, part);
    assert.equal(targets, []);
  });
}

plain("a conflict is found behind later migrations of a branch", () => {
  const base = historyOf(SHOP);
  const left = record(base, edit("name: string", "name: string?"));
  const longer = record(left, `${edit("name: string", "name: string?")} model X { id: int @id }`);
  const history = merged(longer, record(base, edit("name: string", "name: int")));
  assert.match(plan(SHOP, history).diagnostics[0].message, left[1].name);
});

plain("three branches merge, and the next migration follows them all", () => {
  const base = historyOf(SHOP);
  const models = ["A", "B", "C"].map((name) => `model ${name} { id: int @id  size: Size }`);
  const history = merged(...models.map((model) => record(base, SHOP + model)));
  const { owed, parents } = plan(SHOP + models.join(""), history);
  assert.equal([owed, parents], [false, history.slice(1).map(({ name }) => name)]);
});

plain.run();
