import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects } from "../../../compiler/dialects/index.js";
import { emitSqlFiles } from "../../../compiler/emit/sql-files.js";
import { repositoryRoot, writeFiles } from "../../support/scratch.js";
import { historyOf, plan, schemaOf } from "./support/history.js";
import { scenarios } from "./support/scenario.js";

// The files that people read. DSM_UPDATE=1 writes them anew.

const folder = join(repositoryRoot, "fixtures/migrations/shop");
const read = (path) => readFileSync(join(folder, path), "utf8");
const [before, after] = [read("before/schema.dsm"), read("after/schema.dsm")];

test("the DDL, the scripts and the snapshot are as recorded", () => {
  const [first, second] = historyOf(before, after);
  const emitted = emitSqlFiles(schemaOf(after), plan(after, [first]), dialects);
  const files = {
    ...Object.fromEntries(emitted.map(({ path, text }) => [`expected/${path}`, text])),
    "expected/sqlite.down.sql": second.down.sqlite,
    "expected/postgres.down.sql": second.down.postgres,
    "expected/snapshot.json.txt": first.snapshot,
  };
  if (process.env.DSM_UPDATE) writeFiles(folder, files);
  assert.is(emitted.length, 4);
  for (const [path, text] of Object.entries(files)) assert.fixture(text, read(path), path);
});

test("there is no pending.sql once the migration is recorded", () => {
  const files = emitSqlFiles(schemaOf(after), plan(after, historyOf(before, after)), dialects);
  assert.equal(
    files.map(({ path }) => path),
    ["sql/sqlite/schema.sql", "sql/postgres/schema.sql"],
  );
});

test.run();

scenarios("the shop", (test) => {
  test("gives plain SQL its defaults and limits, before and after its migration", async (s) => {
    const suited = (text) => (s.target === "mysql" ? text.replace(", deferred: true", "") : text);
    await s.migrate(suited(before));
    await s.run(`INSERT INTO customer (mail) VALUES ('Ann@example.com');
      INSERT INTO "order" (customer_id, total, status) VALUES (1, 2.5, 'paid'), (1, 0, 'open');
      INSERT INTO settings ${s.target === "mysql" ? "VALUES ()" : "DEFAULT VALUES"}`);
    await s.migrate(suited(after));
    const ids = await s.rows('SELECT DISTINCT id FROM "order" WHERE due_at > placed_at');
    assert.is(ids.filter((id) => /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab]/.test(id)).length, 2);
    assert.equal(await s.rows('SELECT status FROM "order" WHERE NOT is_free'), ["settled"]);
    for (const sql of [
      "INSERT INTO customer (email) VALUES ('ANN@example.com')",
      `INSERT INTO customer (email) VALUES ('${"x".repeat(121)}')`,
      "UPDATE customer SET points = 2147483648",
      "UPDATE customer SET home_city = 'Oslo'",
      `UPDATE "order" SET status = 'lost'`,
      "INSERT INTO settings (dsm_key) VALUES (2)",
    ]) {
      assert.instance(await s.run(sql).catch((error) => error), Error, sql);
    }
    await s.undo();
  });
});
