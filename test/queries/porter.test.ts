import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { spellingsOf, stemOf } from "../../runtime/search/porter.js";
import { repositoryRoot } from "../support/scratch.js";

const folder = join(repositoryRoot, "docs");
const manual = readdirSync(folder)
  .filter((name) => name.endsWith(".md"))
  .map((name) => readFileSync(join(folder, name), "utf8"));
const words = [...new Set(manual.join(" ").match(/\b[a-z]+\b/g))];

test("each word of the manual has the stem that SQLite gives it", () => {
  const database = new Database(":memory:");
  database.exec(`create virtual table text using fts5(body, tokenize = porter);
    create virtual table stems using fts5vocab(text, instance)`);
  database.prepare("insert into text values (?)").run(words.join(" "));
  const stems = database.prepare("select term from stems order by offset").pluck().all();
  assert.ok(words.length > 1000);
  assert.equal(
    words.filter((word, at) => stemOf(word) !== stems[at]),
    [],
  );
});

test("a stem's spellings hold every word that has it", () => {
  const sample = words.filter((_, at) => at % 20 === 0);
  assert.equal(
    sample.filter((word) => !spellingsOf(stemOf(word)).includes(word)),
    [],
  );
});

test.run();
