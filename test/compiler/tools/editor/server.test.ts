import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sqlite } from "../../../support/backends.js";
import { dsmc, dsmcOk, startDsmc } from "../../../support/command.js";
import { everything, migratedProject, startEditor } from "./support.js";

const oddNames =
  'model `constructor` { `__proto__`: string @id  `a <b>`: int?  toString: string = "t" }';
let project, editor, db;

test.before(async () => {
  project = await migratedProject({ ...everything, "odd.dsm": oddNames }, sqlite);
  editor = await startEditor(project, "--actor", "dee");
  db = project.db;
});
test.after(() => Promise.all([editor?.stop(), db?.close()]));

/** To the editor's own socket, with headers that `fetch` would not let a test set. */
function send(address, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    request(address, { agent: false, ...options }, (response) => resolve(response.resume()))
      .on("error", reject)
      .end(body);
  });
}

async function update(table, key, patch) {
  const { stamp } = await editor.call("row", { table, key });
  return editor.post("update", { table, key, stamp, patch });
}

test("answers only on loopback, to its own token, host and origin", async () => {
  const { address, addressOf } = editor;
  const statusOf = async (...args) => (await send(...args)).statusCode;
  assert.is(address.hostname, "127.0.0.1");
  for (const path of ["/", "/app.js", "/events", "/export", "/api/state"]) {
    assert.is(await statusOf(address.origin + path), 401);
    assert.is(await statusOf(`${address.origin}${path}?token=${"x".repeat(32)}`), 401);
  }
  assert.is(await statusOf(address, { headers: { host: `rebound.example:${address.port}` } }), 403);
  assert.is(await statusOf(address, { headers: { host: `localhost:${address.port}` } }), 200);
  for (const origin of ["http://other.example", "http://127.0.0.1:1", "null"]) {
    assert.is(
      await statusOf(addressOf("/api/state"), { method: "POST", headers: { origin } }),
      403,
    );
  }
  assert.is(await statusOf(addressOf("/schema.dsm")), 404);
  const { headers } = await send(address);
  assert.match(headers["content-security-policy"], /^default-src 'none'; script-src 'self';/);
  assert.not.match(headers["content-security-policy"], "unsafe");
});

test("limits the size of a request, whether or not it says its length", async () => {
  const json = { "content-type": "application/json", connection: "keep-alive" };
  const body = Buffer.alloc(33 << 20, " ");
  for (const headers of [json, { ...json, "transfer-encoding": "chunked" }]) {
    const response = await send(editor.addressOf("/api/count"), { method: "POST", headers, body });
    assert.is(response.statusCode, 413);
    response.destroy();
  }
});

test("limits an import, the nesting of a request, and its rows, keys and filters", async () => {
  const headers = { "content-length": 2 ** 30 + 1 };
  const upload = await send(editor.addressOf("/import", { table: "Memo" }), {
    method: "POST",
    headers,
  });
  assert.is(upload.statusCode, 413);
  upload.destroy();

  const response = await fetch(editor.addressOf("/api/count"), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: `{"table": ${"[".repeat(1e5)}${"]".repeat(1e5)}}`,
  });
  assert.match((await response.json()).message, "nested more than 1000 levels");

  const filter = { field: "id", operator: "isNot", value: 0 };
  for (const [action, most, request] of [
    ["count", 100, (count) => ({ filters: Array(count).fill(filter) })],
    ["page", 1000, (size) => ({ size })],
    ["previewDelete", 1000, (count) => ({ keys: Array(count).fill([1]) })],
  ]) {
    await editor.call(action, { table: "Memo", ...request(most) });
    const { reply } = await editor.post(action, { table: "Memo", ...request(most + 1) });
    assert.match(reply.message, `up to ${most} `);
  }
});

test("refuses a malformed request, and never fails over one", async () => {
  const junk = [undefined, null, 7, "x", [null], [[{}]], { a: 1 }];
  const sound = {
    page: {
      table: "Player",
      size: 5,
      search: "",
      filters: [],
      sort: null,
      after: null,
      offset: null,
    },
    row: { table: "Player", key: [1], reveal: [] },
    lookup: { model: "Player", fields: ["id"], search: "", values: null },
    insert: { table: "Player", values: {} },
    update: { table: "Player", key: [1], stamp: "", patch: {} },
    delete: { table: "Player", keys: [] },
    query: { query: "memosLike", parameters: {} },
    undo: { edit: 0 },
  };
  for (const [action, fields] of Object.entries(sound)) {
    for (const name of Object.keys(fields)) {
      for (const value of junk) {
        const { status } = await editor.post(action, { ...fields, [name]: value });
        assert.ok(
          status < 500,
          `${action}.${name} = ${JSON.stringify(value)}\n${editor.output.stderr}`,
        );
      }
    }
  }
  for (const option of ["format", "encoding", "delimiter", "timeZone", "dryRun"]) {
    const address = editor.addressOf("/import", { table: "Memo", options: `{"${option}": 7}` });
    assert.is((await send(address, { method: "POST", body: "subject\na" })).statusCode, 400);
  }
  assert.is((await editor.post("constructor")).status, 404);
  const stale = await send(editor.addressOf("/export", { revision: "old" }));
  assert.is(stale.statusCode, 409);
});

test("undoing a delete brings back what cascaded, and the references that were cleared", async () => {
  await db.guild.insert({ id: 1, name: "Owls" });
  await db.player.insert({ id: 1, name: "a", email: "a@a.example", guildId: 1 });
  await db.item.insert({ id: "axe", name: "Axe" });
  await db.usage.insert({ playerId: 1, itemId: "axe" });
  await db.note.insertMany([1, 2].map(() => ({ playerId: 1, itemId: "axe" })));
  const all = () =>
    Promise.all([db.guild, db.player, db.usage, db.note].map((each) => each.findAll()));
  const before = await all();
  for (const keys of [[], [[1, "gone"]]]) await editor.call("delete", { table: "Usage", keys });
  assert.equal(await all(), before);
  const cases = { Player: ["cascade 1 Usage", "cascade 2 Note"], Guild: ["setNull 1 Player"] };
  for (const [table, expected] of Object.entries(cases)) {
    const { effects } = await editor.call("previewDelete", { table, keys: [[1]] });
    assert.equal(
      effects.map(({ kind, count, table }) => `${kind} ${count} ${table}`),
      expected,
    );
    const { undo } = await editor.call("delete", { table, keys: [[1]] });
    assert.not.equal(await all(), before);
    await editor.call("undo", { edit: undo });
    assert.equal(await all(), before);
  }
  assert.is((await editor.post("delete", { table: "Item", keys: [["axe"]] })).status, 409);
});

test("an undo never takes someone else's work with it", async () => {
  const { reply } = await update("Player", [1], { score: 5 });
  await db.player.update(1, { score: 6 });
  assert.is((await editor.post("undo", { edit: reply.undo })).status, 409);
  await db.player.update(1, { score: 5, name: "kept" });
  await editor.call("undo", { edit: reply.undo });
  const { score, name } = await db.player.findById(1);
  assert.equal([score, name], [0, "kept"]);

  const added = await editor.call("insert", {
    table: "Player",
    values: { name: "b", email: "b@a.example" },
  });
  await db.profile.insert({ playerId: added.row.key[0] });
  assert.is((await editor.post("undo", { edit: added.undo })).status, 409);
  assert.is(await db.profile.count(), 1);
});

test("keeps audit fields, versions, custom scalars and read-only fields", async () => {
  await editor.call("insert", { table: "Project", values: { slug: "p", budget: 250 } });
  await update("Project", [1], { budget: 300 });
  const { budget, revision, updatedBy } = await db.project.findById(1);
  assert.equal([budget.amount, revision, updatedBy], [300, 2, "dee"]);
  await db.memo.insert({ subject: "Iron sword", body: "x".repeat(1000) });
  assert.equal((await update("Memo", [1], { code: "mine" })).reply.problems, [
    { field: "code", message: "cannot be changed here" },
  ]);
  const { rows } = await editor.call("page", { table: "Memo", size: 5, search: '"iron swo' });
  assert.equal([rows[0].withheld, rows[0].values.body.length], [["body"], 301]);
});

test("links again two rows whose link was soft-deleted", async () => {
  await db.label.insert({ id: "red" });
  const link = { table: "Tagging", values: { projectId: 1, labelId: "red" } };
  await editor.call("link", link);
  await editor.call("delete", { table: "Tagging", keys: [[1, "red"]] });
  await editor.call("link", link);
  assert.is(await db.tagging.count(), 1);
});

test("sends a secret only when it is asked for", async () => {
  await db.secret.insert({ token: "hunter2" });
  const row = { table: "Secret", key: [1] };
  const replies = [
    await editor.call("page", { table: "Secret", size: 5 }),
    await editor.call("row", row),
    await update("Secret", [1], { other: "x" }),
    await editor.post("lookup", { model: "Secret", fields: ["token"] }),
  ];
  assert.not.match(JSON.stringify(replies), "hunter2");
  assert.is((await editor.call("row", { ...row, reveal: ["token"] })).values.token, "hunter2");
});

test("takes any legal name", async () => {
  await editor.call("insert", { table: "constructor", values: JSON.parse('{"__proto__": "k"}') });
  await update("constructor", ["k"], { "a <b>": 3 });
  const filters = [{ field: "__proto__", operator: "is", value: "k" }];
  const { rows } = await editor.call("page", {
    table: "constructor",
    size: 5,
    search: "k",
    filters,
  });
  assert.is(JSON.stringify(rows[0].values), '{"__proto__":"k","a <b>":3,"toString":"t"}');
});

test("--read-only refuses every write, and stores nothing by looking", async () => {
  const viewer = await startEditor(project, "--read-only");
  try {
    assert.is.not(viewer.address.search, editor.address.search);
    for (const action of [
      "insert",
      "link",
      "update",
      "write",
      "writeAll",
      "duplicate",
      "delete",
      "restore",
      "undo",
    ]) {
      assert.is((await viewer.post(action, { table: "Memo", keys: [[1]] })).status, 403);
    }
    assert.is(
      (await viewer.post("query", { query: "renameMemo", parameters: { id: 1, subject: "" } }))
        .status,
      403,
    );
    assert.is(
      (await send(viewer.addressOf("/import", { table: "Memo" }), { method: "POST" })).statusCode,
      403,
    );
    assert.is(
      (await viewer.call("query", { query: "memosLike", parameters: { part: "Iron" } })).rows
        .length,
      1,
    );
    assert.is((await viewer.call("row", { table: "Settings", key: [] })).values.volume, 0.8);
    assert.equal(await project.sql("select * from settings"), []);
  } finally {
    await viewer.stop();
  }
  assert.equal(
    await editor.call("query", { query: "renameMemo", parameters: { id: 1, subject: "New" } }),
    { changed: 1 },
  );
});

test("`dsmc data` exports, imports, and lists bad rows", async () => {
  const { folder, url } = project;
  const file = join(folder, "guilds.csv");
  await dsmcOk(folder, "data", "export", "guild", "guilds.csv", "--url", url);
  assert.is(readFileSync(file, "utf8"), "\ufeffid,name,leaderId\r\n1,Owls,\r\n");
  writeFileSync(file, "name\nBats\nOWLS\n");
  assert.equal(await dsmc(folder, "data", "import", "Guild", "guilds.csv", "--url", url), {
    status: 1,
    stdout: "",
    stderr:
      "guilds.csv:3: name: is already used by another row\nerror: 1 of 2 rows is bad. Nothing was imported.\n",
  });
  const piped = await startDsmc(["data", "import", "Guild", "-", "--url", url], { cwd: folder });
  piped.child.stdin.end('{"name": "Bats"}\n');
  assert.is((await piped.done).stdout, "Imported 1 row.\n");
  assert.is(await db.guild.count(), 2);
  const unknown = await dsmc(folder, "data", "export", "Gild");
  assert.equal(
    [unknown.status, unknown.stderr],
    [2, "error: There is no model called Gild. Did you mean Guild?\n"],
  );
});

test.run();
