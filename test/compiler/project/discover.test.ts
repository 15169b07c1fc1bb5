import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects } from "../../../compiler/dialects/index.js";
import { projectOf, projectsNear } from "../../../compiler/project/discover.js";
import { loadProject } from "../../../compiler/project/load.js";
import { nodeHost } from "../../../compiler/project/node-host.js";
import { scratchFolder } from "../../support/scratch.js";

const MODEL = "model A { id: int @id }";
const top = scratchFolder({
  "app/main.dsm": `${MODEL}\ndatabase App {}`,
  "app/more/b.dsm": "// database Not {}\nmodel database { database: string @id }",
  "app/more/._b.dsm": "",
  "app/node_modules/x/c.dsm": MODEL,
  "app/.hidden/d.dsm": MODEL,
  "app/.empty/readme.md": "",
  "app/inner/schema.dsm": "/* other */ database {}",
  "app/inner/deep/e.dsm": MODEL,
  "loose/one.dsm": MODEL,
  "loose/two.dsm": MODEL,
});
symlinkSync(top, join(top, "app/more/loop"), "junction");

const short = (path) => relative(top, path).replaceAll("\\", "/");
const show = ({ root, files }) => `${short(root)}: ${files.map(short).join(" ")}`;
const of = (file, host = nodeHost) => show(projectOf(host, join(top, file)));
const near = (folder) => projectsNear(nodeHost, join(top, folder)).map(show);

const APP = "app: app/main.dsm app/more/b.dsm";
const INNER = "app/inner: app/inner/schema.dsm app/inner/deep/e.dsm";

test("a file belongs to the nearest folder with a database block", () => {
  assert.is(of("app/main.dsm"), APP);
  assert.is(of("app/more/b.dsm"), APP);
  assert.is(of("app/inner/deep/e.dsm"), INNER);
});

test("a path in another case, as Windows and macOS allow, is not a project by itself", () => {
  assert.is(of("app/Main.dsm"), APP);
});

test("a folder that may not be read is passed over by the search, but not as migrations", () => {
  const denying = (name) => ({
    ...nodeHost,
    readFolder(path) {
      if (path.endsWith(name)) throw Object.assign(new Error("denied"), { code: "EACCES" });
      return nodeHost.readFolder(path);
    },
  });
  assert.is(of("app/main.dsm", denying("more")), "app: app/main.dsm");
  const project = projectOf(nodeHost, join(top, "loose/one.dsm"));
  assert.throws(() => loadProject(denying("migrations"), project, dialects), /denied/);
});

test("a file that no project reaches is one by itself", () => {
  assert.is(of("loose/one.dsm"), "loose: loose/one.dsm");
  assert.is(of("app/.hidden/d.dsm"), "app/.hidden: app/.hidden/d.dsm");
});

test("a folder means the project at or above it, else those below", () => {
  assert.equal(near("app/more"), [APP]);
  assert.equal(near("app/.empty"), [APP]);
  assert.equal(near("app/.hidden"), ["app/.hidden: app/.hidden/d.dsm"]);
  assert.equal(near("."), [APP, INNER, "loose: loose/one.dsm", "loose: loose/two.dsm"]);
});

test("an unsaved text counts in place of its file", () => {
  const unsaved = join(top, "loose/two.dsm");
  const readFile = (path) => (path === unsaved ? "database D {}" : nodeHost.readFile(path));
  assert.is(of("loose/one.dsm", { ...nodeHost, readFile }), "loose: loose/one.dsm loose/two.dsm");
});

function load(files) {
  const root = scratchFolder({ "schema.dsm": MODEL, ...files });
  return loadProject(nodeHost, projectOf(nodeHost, join(root, "schema.dsm")), dialects);
}

test("migrations are read in order, and other folders are passed over", () => {
  const { recorded } = load({
    "migrations/2_b/sqlite.up.sql": Buffer.from("\uFEFFb\r\n", "utf16le"),
    "migrations/2_b/hooks.ts": "",
    "migrations/1_a/sqlite.up.sql": "a",
    "migrations/1_a/sqlite.down.sql": "undo",
    "migrations/0_prisma/migration.sql": "",
    "migrations/README.md": "",
  }).checked;
  assert.equal(
    recorded.map(({ name, up, down, hasHooks }) => [name, up, down, hasHooks]),
    [
      ["1_a", { sqlite: "a" }, { sqlite: "undo" }, false],
      ["2_b", { sqlite: "b\n" }, {}, true],
    ],
  );
});

test("what cannot be read is an error", () => {
  const codes = (files) => load(files).diagnostics.map(({ code }) => code);
  assert.equal(codes({ "migrations/first/sqlite.up.sql": "" }), ["invalid-migration-name"]);
  assert.equal(codes({ "migrations/1_a/sqlite.up.sql": Buffer.from([0xe9]) }), [
    "invalid-encoding",
  ]);
  assert.equal(codes({ "schema.dsm": Buffer.alloc(64) }), ["not-text"]);
});

test.run();
