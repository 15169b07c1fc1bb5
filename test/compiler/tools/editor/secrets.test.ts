import { deepStrictEqual as equal, doesNotMatch, match } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { FormModel } from "../../../../runtime/forms/form-model.js";
import { FormState } from "../../../../runtime/forms/form-state.js";
import { json, sqlite } from "../../../support/backends.js";
import { dsmc, dsmcOk } from "../../../support/command-in-process.js";
import { writeFiles } from "../../../support/scratch.js";
import { migratedProject, startEditor } from "./support.js";

const schema = `
  model Team { id: int @id  code: string? @secret }
  model Login {
    id: int @id @auto
    hash: string @secret
    name: string
    teamId: int? @references(Team, onDelete: cascade)
  }`;
let project, editor, db;
const hashes = async (from = db) =>
  (await from.login.query().reveal("hash").execute()).map(({ hash }) => hash);
const code = async () => (await db.team.query().reveal("code").first()).code;

test.before(async () => {
  project = await migratedProject({ "schema.dsm": schema }, sqlite);
  editor = await startEditor(project);
  db = project.db;
});
test.before.each(async () => {
  await db.team.query().deleteAll();
  await db.team.insert({ id: 1, code: "hush-code" });
  await db.login.insert({ id: 1, hash: "hush-hash", name: "al", teamId: 1 });
});
test.after(() => Promise.all([editor?.stop(), db?.close()]));

test("the editor sends a secret only when it is asked for", async () => {
  const page = await editor.call("page", { table: "Login", size: 10 });
  const row = await editor.call("row", { table: "Login", key: [1] });
  const file = await fetch(
    editor.addressOf("/export", { format: "json", selection: '{"table":"Login"}' }),
  );
  doesNotMatch(JSON.stringify([page, row, await file.json()]), /hush/);
  equal([row.withheld, row.stamp], [["hash"], page.rows[0].stamp]);
  equal(await editor.call("count", { table: "Login", search: "hush" }), { count: 0 });
  const revealed = await editor.call("row", { table: "Login", key: [1], reveal: ["hash"] });
  equal(revealed.values.hash, "hush-hash");
});

test("saving, duplicating and undoing keep a secret", async () => {
  let { stamp } = await editor.call("row", { table: "Login", key: [1] });
  async function save(patch) {
    const edited = await editor.call("update", { table: "Login", key: [1], stamp, patch });
    doesNotMatch(JSON.stringify(edited), /hush/);
    stamp = edited.row.stamp;
    return edited;
  }
  await save({ name: "bo" });
  const { undo } = await save({ hash: "hush-new" });
  equal(await hashes(), ["hush-new"]);
  await editor.call("undo", { edit: undo });
  const copied = await editor.call("duplicate", { table: "Login", keys: [[1]] });
  equal(await hashes(), ["hush-hash", "hush-hash"]);
  await editor.call("undo", { edit: copied.undo });
  const deleted = await editor.call("delete", { table: "Team", keys: [[1]] });
  await editor.call("undo", { edit: deleted.undo });
  equal([await hashes(), await code()], [["hush-hash"], "hush-code"]);
});

test("a form leaves a stored secret alone until another is typed", async () => {
  const { tables } = (await editor.call("state")).project;
  const model = new FormModel(tables.find(({ name }) => name === "Team"));
  const subject = { model, purpose: "update", values: { id: 1 } };
  const patchOf = (draft) => new FormState(subject, new Map([["code", draft]])).submit().row;
  equal(["", "new", null].map(patchOf), [{}, { code: "new" }, { code: null }]);
});

test("an export has secrets only on request, and an import loses none", async () => {
  const { folder, url, generated } = project;
  const data = (...args) => dsmc(folder, "data", ...args, "--url", url);
  for (const file of ["rows.csv", "rows.json"]) {
    match((await data("export", "Team", file)).stderr, /--with-secrets adds: code/);
    doesNotMatch(readFileSync(join(folder, file), "utf8"), /hush|code/);
    equal((await data("import", "Team", file, "--update")).status, 0);
    equal(await code(), "hush-code");
    await data("export", "Login", file);
    match((await data("import", "Login", file, "--update")).stderr, /hash/);
    await data("export", "Login", file, "--with-secrets");
    await db.login.query().deleteAll();
    await data("import", "Login", file);
    equal(await hashes(), ["hush-hash"]);
  }
  const to = await json.createUrl();
  await dsmcOk(folder, "data", "copy", "--from", url, "--to", to);
  await using copy = await generated.connect(to, { checkMigrations: false });
  equal(await hashes(copy), ["hush-hash"]);
});

test("a field becomes secret, or stops being so, with no migration", async () => {
  writeFiles(project.folder, { "schema.dsm": schema.replaceAll("@secret", "") });
  const { stdout, stderr } = await dsmc(project.folder, "migrate", "new", "plain");
  match(stdout + stderr, /no change|nothing/i);
});

test.run();
