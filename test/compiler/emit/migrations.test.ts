import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects } from "../../../compiler/dialects/index.js";
import { emitMigrations } from "../../../compiler/emit/migrations.js";
import { scratchFolder } from "../../support/scratch.js";
import { historyOf, plan, schemaOf } from "../migrate/support/history.js";

const TAG = "model Tag { id: int @id }";

function emit(text, recorded, hooksFolder = "../migrations") {
  return emitMigrations(schemaOf(text), recorded, plan(text, recorded), hooksFolder, dialects)[0]
    .text;
}

async function load(text, files = {}) {
  const folder = scratchFolder({ "generated/migrations.ts": text, ...files });
  return (await import(pathToFileURL(join(folder, "generated/migrations.ts")).href)).migrations;
}

test("the bundle holds each script as it was written, with its hooks", async () => {
  const [first] = historyOf(TAG);
  const sql = "SELECT '`${process.exit(1)}` \\n \\u0041 😀';\n";
  const migration = { ...first, up: { ...first.up, sqlite: sql }, hasHooks: true };
  const bundle = await load(emit(TAG, [migration]), {
    [`migrations/${first.name}/hooks.ts`]: "export const after = () => 'ran';",
  });
  assert.equal(
    bundle.migrations.map(({ name, up }) => [name, up]),
    [[first.name, migration.up]],
  );
  assert.is(bundle.migrations[0].hooks.after(), "ran");
  assert.match(bundle.schema.postgres, 'CREATE TABLE "tag"');
  assert.is(bundle.owed, false);
});

test("the bundle is the same whatever the checkout's line ends", () => {
  const [first] = historyOf(TAG);
  const crlf = { ...first, up: { ...first.up, sqlite: first.up.sqlite.replaceAll("\n", "\r\n") } };
  assert.is(emit(TAG, [crlf]), emit(TAG, [first]));
});

test("a new column is owed, but a new comment does not keep a program from connecting", async () => {
  const recorded = historyOf(TAG);
  assert.is((await load(emit(TAG.replace("}", "name: string? }"), recorded))).owed, true);
  assert.is((await load(emit(`/// A label.\n${TAG}`, recorded))).owed, false);
});

test("hooks are imported as the schema's importExtension says", () => {
  const recorded = historyOf(TAG).map((migration) => ({ ...migration, hasHooks: true }));
  for (const [setting, ending] of [
    ["js", ".js"],
    ["ts", ".ts"],
    ["none", ""],
  ]) {
    const text = emit(`database D { importExtension: ${setting} } ${TAG}`, recorded, "steps");
    assert.match(text, `from "./steps/${recorded[0].name}/hooks${ending}";`);
  }
});

test.run();
