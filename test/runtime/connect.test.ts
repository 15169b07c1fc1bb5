import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { projectFolder } from "../../runtime/connect/schema-url.js";
import { postgres, sqlite } from "../support/backends.js";
import { collect, rejects } from "../support/conformance.js";
import { buildProject } from "../support/project.js";
import { scratchFolder } from "../support/scratch.js";

const project = await buildProject(`
  database Notes { url: env("DSM_TEST_NOTES_URL") }
  model Note { id: int @id @auto  text: string }
`);
const { connect } = project.generated;

test("memory: has today's schema with no migration, and is each caller's own", async () => {
  await using first = await connect("memory:");
  await using second = await connect("memory:");
  await first.note.insertMany([{ text: "a" }, { text: "b" }]);
  for await (const note of first.note.query().stream({ batchSize: 1 })) {
    await first.note.insert({ text: note.text });
  }
  equal((await collect(first.note.query().stream())).length, 4);
  equal(await second.note.count(), 0);
});

test("a SQLite file is in WAL mode, in a folder that is made for it", async () => {
  const url = `sqlite:${join(scratchFolder(), "saves é 100%", "game #1.db")}`;
  await using db = await connect(url, { recreate: true });
  await db.note.insert({ text: "a" });
  equal(await sqlite.sql(url, "pragma journal_mode"), [{ journal_mode: "wal" }]);
});

test("with no URL, the schema's variable is read when connect is called", async () => {
  await rejects(connect(), { code: "connection", message: /DSM_TEST_NOTES_URL/ });
  const path = join(scratchFolder(), "notes.db");
  process.env.DSM_TEST_NOTES_URL = `sqlite:${path}`;
  await (await connect(undefined, { recreate: true })).close();
  ok(existsSync(path));
});

test("the project's folder is found from anywhere in its package", () => {
  const folder = scratchFolder({ "db/notes.dsm": "", "src/deep/main.ts": "" });
  const before = process.cwd();
  process.chdir(join(folder, "src/deep"));
  try {
    equal(projectFolder({ schemaFile: "db/notes.dsm" }), join(folder, "db"));
    equal(projectFolder({ schemaFile: "data/undeployed.dsm" }), join(folder, "src/deep/data"));
  } finally {
    process.chdir(before);
  }
});

test("a bad URL or file is a connection error that shows no password", async () => {
  const text = join(scratchFolder({ "text.db": "not a database, though long enough" }), "text.db");
  const wrongPassword = new URL(await postgres.createUrl());
  wrongPassword.password = "hunter2";
  for (const [url, message] of [
    ["game.db", /names no backend/],
    ["oracle://scott:hunter2@db", /no backend for "oracle:"/],
    ["sqlite:", /names no file/],
    [`sqlite:${text}`, /text\.db.*not a database/],
    [wrongPassword.href, /password authentication failed/],
    [{ migrate: true }, /connect\(undefined, options\)/],
  ]) {
    const error = await rejects(connect(url), { code: "connection", message });
    ok(!error.message.includes("hunter2"));
  }
});

test.run();
