// `init` reads the project around it, and `compile` says what an existing one lacks.
import { deepStrictEqual as equal, doesNotMatch, match, ok } from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { dsmcOk } from "../../support/command-in-process.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";

const NEXT = { "package.json": '{ "dependencies": { "next": "16" } }' };
const tsconfig = (text) => ({ "tsconfig.json": `// a "comment"\n{ "compilerOptions": ${text}, }` });

for (const [name, files, settings, path] of [
  ["a plain package", {}, [], "./generated/index.js"],
  ["a broken tsconfig.json", { "tsconfig.json": "{" }, [], "./generated/index.js"],
  [
    "Vite",
    { "package.json": '{ "devDependencies": { "vite": "8" } }' },
    [],
    "./generated/index.js",
  ],
  ["Next.js", NEXT, ["importExtension: none"], "./generated"],
  ["Deno", { "deno.json": "{}" }, ["importExtension: ts"], "./generated/index.ts"],
  [
    "type stripping",
    tsconfig('{ "rewriteRelativeImportExtensions": true }'),
    ["importExtension: ts"],
    "./generated/index.ts",
  ],
  [
    "a rootDir",
    tsconfig('{ "rootDir": "./src/", "paths": { "@/*": ["./*"] } /* too */ }'),
    ['output: "src/generated"'],
    "./src/generated/index.js",
  ],
  ["a rootDir above", tsconfig('{ "rootDir": ".." }'), [], "./generated/index.js"],
]) {
  test(`init suits ${name}`, async () => {
    const folder = scratchFolder({ "package.json": "{}", ...files });
    const { stderr } = await dsmcOk(folder, "init");
    const schema = readFileSync(join(folder, "schema.dsm"), "utf8").replace(/: +/g, ": ");
    equal(schema.match(/(output|importExtension):.*/g) ?? [], settings);
    ok(stderr.includes(`from "${path}"`), stderr);
    ok(existsSync(join(folder, path.replace(/\/index.*/, ""), "index.ts")));
    doesNotMatch(stderr, /does not follow/);
  });
}

test("a schema below the package is set up for it too", async () => {
  const folder = scratchFolder(NEXT);
  await dsmcOk(folder, "init", "db");
  match(readFileSync(join(folder, "db/schema.dsm"), "utf8"), /importExtension: +none/);
});

test("compile tells an existing project what to set, until it is set", async () => {
  const schema = (more) => `database App {\n${more}\n}\nmodel Note { id: int @id }`;
  const folder = scratchFolder({ ...NEXT, "schema.dsm": schema("") });
  const [, setting] = /Next\.js .* Set `(.*)`/.exec((await dsmcOk(folder, "compile")).stderr);
  writeFiles(folder, { "schema.dsm": schema(setting) });
  doesNotMatch((await dsmcOk(folder, "compile")).stderr, /Next\.js/);
  doesNotMatch(readFileSync(join(folder, "generated/index.ts"), "utf8"), /\.js"/);
});

test.run();
