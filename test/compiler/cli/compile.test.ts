import { copyFileSync, existsSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import * as prettier from "prettier";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  commandPath,
  dsmc,
  dsmcOk,
  readTree,
  start,
  startDsmc,
  until,
} from "../../support/command.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";
import { assertFailure } from "./support.js";

const PLAYER = `/// Un joueur, déjà là.
/// Second line.
model Player {
  id: int @id @auto
  name: string = "Zoë"
}
`;
const GUILD = "model Guild {\n  id: int @id\n}\n";

const output = (folder) => readTree(join(folder, "generated"));

async function compiled(files = { "schema.dsm": PLAYER + GUILD }) {
  const folder = scratchFolder(files);
  await dsmcOk(folder, "compile");
  return folder;
}

test("compile writes the output, and says on standard error that a migration is owed", async () => {
  const folder = scratchFolder({ "db/schema.dsm": PLAYER });
  const { stdout, stderr } = await dsmcOk(folder, "compile");
  assert.match(stdout, /^Compiled 1 model into db\/generated: \d+ files written/);
  assert.match(stderr, /migration is owed/);
  const files = output(join(folder, "db"));
  for (const path of [
    "index.ts",
    "models/player.ts",
    "sql/sqlite/schema.sql",
    "sql/postgres/pending.sql",
  ]) {
    assert.ok(files[path], path);
  }
  assert.not(Object.values(files).some((text) => text.includes(folder)));
});

test("a schema gives the same bytes however it was saved, in whatever folder", async () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const savings = {
    "byte-order mark and CRLF": `\uFEFF${PLAYER.replaceAll("\n", "\r\n")}`,
    "UTF-16 and CR": utf16(`\uFEFF${PLAYER.replaceAll("\n", "\r")}`),
    "UTF-16 with no mark": utf16(PLAYER).swap16(),
    "tabs and non-breaking spaces": PLAYER.replaceAll("  ", "\t").replaceAll(": ", ":\u00A0"),
  };
  const expected = output(await compiled({ "schéma.dsm": PLAYER, "package.json": "{}" }));
  for (const [name, content] of Object.entries(savings)) {
    const folder = await compiled({
      "mes données #1/schéma.dsm": content,
      "mes données #1/package.json": "{}",
    });
    assert.equal(output(join(folder, "mes données #1")), expected, name);
  }
});

test("a failed compile names the cause, and leaves the earlier output whole", async () => {
  const folder = await compiled();
  const before = output(folder);
  const mistakes = [
    [Buffer.from(PLAYER, "latin1"), /schema\.dsm:1:17: .*not valid UTF-8.*0xE9/],
    [PLAYER.replace('"Zoë"', "“Zoë”"), /schema\.dsm:5:18: error\[curly-quotes\]/],
    [PLAYER.replace("string", "strng"), /Did you mean `string`/],
  ];
  for (const [content, message] of mistakes) {
    writeFiles(folder, { "schema.dsm": content });
    const result = await dsmc(folder, "compile");
    assertFailure(result, 1, message);
    assert.is(result.stdout, "");
  }
  assert.equal(output(folder), before);
});

test("a write that fails halfway leaves the earlier output whole", async () => {
  const folder = await compiled({ "schema.dsm": GUILD });
  const before = output(folder);
  writeFiles(folder, { "schema.dsm": `/// ${"long ".repeat(4000)}\n${PLAYER}` });
  // A limit on the size of files stands in for a full disk: the small ones are written, then one fails.
  const args = [
    "-c",
    'ulimit -f 16; exec "$@"',
    "sh",
    process.execPath,
    await commandPath(),
    "compile",
  ];
  assertFailure(await start("sh", args, { cwd: folder }).done, 1, /larger than the system allows/);
  assert.equal(output(folder), before);
});

test("stale files go, the user's own stay, and unchanged ones keep their time", async () => {
  const folder = await compiled();
  const path = (name) => join(folder, "generated", name);
  copyFileSync(path("models/guild.ts"), path("models/my-guild.ts"));
  writeFiles(folder, { "generated/notes.ts": "mine", "schema.dsm": PLAYER });
  utimesSync(path("models/player.ts"), 1000, 1000);
  await dsmcOk(folder, "compile");
  assert.not(existsSync(path("models/guild.ts")));
  assert.ok(existsSync(path("models/my-guild.ts")));
  assert.is(output(folder)["notes.ts"], "mine");
  assert.is(statSync(path("models/player.ts")).mtimeMs, 1_000_000);
});

test("a file of the user's is never overwritten, and then nothing is written", async () => {
  const folder = scratchFolder({ "schema.dsm": PLAYER, "generated/index.ts": "mine" });
  assertFailure(await dsmc(folder, "compile"), 1, /generated\/index\.ts/, /did not write/);
  assert.equal(output(folder), { "index.ts": "mine" });
  assertFailure(
    await dsmc(scratchFolder({ "a.dsm": PLAYER, generated: "" }), "compile"),
    1,
    /in the way/,
  );
});

test("--check passes a checkout with CRLF, and fails on an edit that compile then mends", async () => {
  const folder = await compiled();
  const before = output(folder);
  const checkedOut = Object.entries(before).map(([path, text]) => [
    path,
    text.replaceAll("\n", "\r\n"),
  ]);
  writeFiles(join(folder, "generated"), Object.fromEntries(checkedOut));
  await dsmcOk(folder, "compile", "--check");

  const edited = { ...before, "models/guild.ts": `${before["models/guild.ts"]}// edit\n` };
  writeFiles(join(folder, "generated"), edited);
  assertFailure(
    await dsmc(folder, "compile", "--check"),
    1,
    /out of date.*\n.*models\/guild\.ts\n$/,
  );
  assert.equal(output(folder), edited);
  await dsmcOk(folder, "compile");
  assert.equal(output(folder), before);
});

test("the output follows the user's Prettier settings, when they change too", async () => {
  const folder = await compiled();
  writeFiles(folder, {
    ".editorconfig": "root = true\n[*]\nindent_style = tab\n",
    ".prettierrc": JSON.stringify({
      singleQuote: true,
      overrides: [{ files: "generated/models/*.ts", options: { semi: false } }],
    }),
  });
  await dsmcOk(folder, "compile");
  const files = output(folder);
  assert.match(files["index.ts"], /from 'dsmc\/runtime';\n[^]*\n\t\w/);
  assert.match(files["models/player.ts"], /from 'dsmc\/runtime'\n/);
  for (const [path, text] of Object.entries(files).filter(([name]) => name.endsWith(".ts"))) {
    const filepath = join(folder, "generated", path);
    const options = await prettier.resolveConfig(filepath, { editorconfig: true });
    assert.is(await prettier.format(text, { ...options, filepath }), text);
  }

  writeFiles(folder, { ".prettierrc": "{ oops: [" });
  assertFailure(await dsmc(folder, "compile"), 1, /Prettier settings/);
  assert.equal(output(folder), files);
});

test("--watch follows edits, new and deleted files, and outlives a mistake", async () => {
  const folder = scratchFolder({ "schema.dsm": `database D {}\n${PLAYER}` });
  const run = await startDsmc(["compile", "--watch"], { cwd: folder });
  const guild = join(folder, "generated/models/guild.ts");
  try {
    await until(() => run.output.stderr.includes("Watching"), "the first compile");
    writeFiles(folder, { "more/guild.dsm": GUILD.replace("int", "nit") });
    await until(() => run.output.stderr.includes("unknown-type"), "the error");
    writeFiles(folder, { "more/guild.dsm": GUILD });
    await until(() => existsSync(guild), "the new model");
    assert.match(readFileSync(guild, "utf8"), "Guild");
    rmSync(join(folder, "more"), { recursive: true });
    await until(() => !existsSync(guild), "the model to go");
  } finally {
    run.child.kill("SIGINT");
  }
  assert.is((await run.done).status, 0);
});

test.run();
