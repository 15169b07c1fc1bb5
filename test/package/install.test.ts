// The package as users get it: packed, and unpacked in a folder outside the checkout. Its
// dependencies are linked, so that the test needs no network and no C++ compiler; `matrix.ts` makes
// the same journey with real installs. It packs dist/, which `npm test` builds first.
import { deepStrictEqual as equal, doesNotMatch, match } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "uvu";
import { repositoryRoot, writeFiles } from "../support/scratch.js";
import { journey } from "./journey.js";
import { manifest, pack } from "./pack.js";

const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "dsmc é ")));
const installed = join(folder, "node_modules/dsmc");
const command = join(installed, manifest.bin.dsmc);
const user = journey(folder);
const tsx = ["--import", import.meta.resolve("tsx")];
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));

function provide(name) {
  const link = join(folder, "node_modules", name);
  fs.mkdirSync(dirname(link), { recursive: true });
  fs.symlinkSync(join(repositoryRoot, "node_modules", name), link, "junction");
}

/** The package can reach only what it declares, and none of its optional peers. */
test.before(() => {
  fs.mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", pack(), "-C", installed, "--strip-components=1"]);
  const { dependencies, optionalDependencies, peerDependencies } = manifest;
  const declared = { ...dependencies, ...optionalDependencies, ...peerDependencies };
  for (const name of Object.keys(declared)) {
    if (manifest.peerDependenciesMeta[name]?.optional) continue;
    provide(name);
  }
  writeFiles(folder, { "package.json": '{ "type": "module" }' });
});

test("a new user starts a project, changes it, migrates, seeds and queries", async () => {
  match(fs.readFileSync(command, "utf8"), /^#!\/usr\/bin\/env node\n/);
  await user.setUp();
});

test("the editor serves its page", () => user.openEditor());

test("their program type-checks, and runs as tsc writes it", () => user.runCompiled());

test("their program runs bundled", async () => {
  await user.runBundle("esm");
  await user.runBundle("cjs");
});

test("every entry point loads, by import and by require()", async () => {
  const names = Object.keys(manifest.exports).filter((name) => !name.endsWith(".json"));
  // Whoever imports its adapter has it.
  provide("better-auth");
  const each = (line) => names.map((name) => line(`"dsmc${name.slice(1)}"`)).join("\n");
  writeFiles(folder, {
    "entries.mjs": each((name) => `import ${name};`),
    "entries.cjs": each((name) => `require(${name});`),
  });
  equal([await user.run("entries.mjs"), await user.run("entries.cjs")], ["", ""]);
});

test("compile loads neither Kysely nor a database driver", async () => {
  writeFiles(folder, {
    "register.js": 'import { register } from "node:module"; register("./log.js", import.meta.url);',
    "log.js": `import { appendFileSync } from "node:fs";
      export function resolve(name, context, next) {
        appendFileSync("imports.txt", name + "\\n");
        return next(name, context);
      }`,
  });
  await user.run("--import", "./register.js", command, "compile");
  const imports = fs.readFileSync(join(folder, "imports.txt"), "utf8");
  match(imports, /^node:fs$/m);
  doesNotMatch(imports, /^(kysely|pg|mysql2|better-sqlite3|jiti|chokidar|chevrotain)\b/m);
});

test("the README's example prints its rows", async () => {
  fs.cpSync(join(repositoryRoot, "fixtures/example"), join(folder, "example"), { recursive: true });
  await user.run(command, "compile", "example");
  match(await user.run(...tsx, "example/main.ts"), /id: 'crown', rarity: 'epic', price: '120.00'/);
});

test("their program runs in a CommonJS project", async () => {
  writeFiles(folder, { "package.json": '{ "type": "commonjs" }' });
  await user.runCompiled();
  await user.runProgram(...tsx, "main.ts");
  await user.runBundle("cjs");
});

test.run();
