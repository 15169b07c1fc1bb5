// These use dist/, which `npm test` builds first. `matrix.ts` does the same with real installs.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "uvu";
import { repositoryRoot, writeFiles } from "../support/scratch.js";
import { journey } from "./journey.js";

const manifest = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));
const folder = mkdtempSync(join(tmpdir(), "dsmc é "));
const user = journey(folder);
const tsx = ["--import", import.meta.resolve("tsx")];

/** The package can reach only what it declares, and none of its optional peers. */
test.before(() => {
  for (const name of ["package.json", ...manifest.files]) {
    cpSync(join(repositoryRoot, name), join(folder, "node_modules/dsmc", name), {
      recursive: true,
    });
  }
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    if (manifest.peerDependenciesMeta[name]?.optional) continue;
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(repositoryRoot, "node_modules", name), link, "junction");
  }
  writeFiles(folder, { "package.json": '{ "type": "module" }' });
});

test.after(() => rmSync(folder, { recursive: true }));

test("a new user starts a project, changes it, migrates, seeds and queries", () => user.setUp());

test("the editor serves its page", () => user.openEditor());

test("their program runs as an ES module", () => user.runProgram(...tsx));

test("their program runs bundled", async () => {
  await user.runBundle("esm");
  await user.runBundle("cjs");
});

test("their program runs in a CommonJS project", async () => {
  writeFiles(folder, { "package.json": '{ "type": "commonjs" }' });
  await user.runProgram(...tsx);
});

test("each entry point loads with require()", async () => {
  const script = `console.log(["runtime", "compiler", "prettier"].map((name) =>
    Object.keys(require("dsmc/" + name)).length > 0).join())`;
  equal(await user.run("-e", script), "true,true,true\n");
});

test("the README's example prints its rows", async () => {
  ok(readFileSync(join(repositoryRoot, "README.md"), "utf8").includes("npm run example"));
  cpSync(join(repositoryRoot, "fixtures/example"), join(folder, "example"), { recursive: true });
  writeFiles(folder, { "example/package.json": '{ "type": "module" }' });
  await user.run("node_modules/dsmc/dist/bin/dsmc.js", "compile", "example");
  match(await user.run(...tsx, "example/main.ts"), /id: 'crown', rarity: 'epic', price: '120.00'/);
});

test.run();
