// The package as users get it: packed, and unpacked in a folder outside the checkout. Its
// dependencies are linked, not installed, so that the test needs no network and no C++ compiler.
import { execFileSync, execSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildPackage } from "../build.config.js";
import { start } from "./support/command.js";
import { repositoryRoot, scratchFolder, writeFiles } from "./support/scratch.js";

const manifest = JSON.parse(fs.readFileSync(join(repositoryRoot, "package.json"), "utf8"));
const app = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "dsm-app-")));
const installed = join(app, "node_modules/dsmc");
process.on("exit", () => fs.rmSync(app, { recursive: true, force: true }));

async function install() {
  const source = scratchFolder({ "package.json": JSON.stringify({ ...manifest, scripts: {} }) });
  // `npm test` has just built it.
  if (process.env.npm_lifecycle_event === "test") {
    fs.cpSync(join(repositoryRoot, "dist"), join(source, "dist"), { recursive: true });
  } else await buildPackage(join(source, "dist"));
  const tarball = execSync("npm pack --silent", { cwd: source, encoding: "utf8" }).trim();
  fs.mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "-C", installed, "--strip-components=1"], { cwd: source });

  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    const link = join(app, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(join(repositoryRoot, "node_modules", name), link, "junction");
  }
  writeFiles(app, { "package.json": '{ "type": "module" }' });
}

async function node(...args) {
  const { status, stdout, stderr } = await start(process.execPath, args, { cwd: app }).done;
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

const command = join(installed, manifest.bin.dsmc);

test("a new user installs it, starts a project, and runs a program that type-checks", async () => {
  await install();
  assert.match(fs.readFileSync(command, "utf8"), /^#!\/usr\/bin\/env node\n/);
  await node(command, "init");
  fs.appendFileSync(join(app, "schema.dsm"), "model Tag { name: string @id }\n");
  await node(command, "migrate", "new", "tags");
  const hooks = `migrations/${fs.readdirSync(join(app, "migrations")).sort().at(-1)}/hooks.ts`;
  writeFiles(app, {
    [hooks]: `import type { MigrationHook } from "dsmc/runtime";
      export const after: MigrationHook = (db) => db.insertInto("tag").values({ name: "news" }).execute();`,
    "main.ts": `import { connect } from "./generated/index.js";
      const db = await connect(undefined, { migrate: true });
      const { id } = await db.user.insert({ name: "Ada", email: "ada@example.com" });
      console.log(JSON.stringify([id, await db.tag.findAll()]));
      await db.close();`,
  });
  await node(command, "compile");

  const tsc = join(repositoryRoot, "node_modules/typescript/bin/tsc");
  await node(
    tsc,
    "main.ts",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--outDir",
    "out",
  );
  assert.is(await node("out/main.js"), '[1,[{"name":"news"}]]\n');
  assert.match(await node(command, "migrate", "verify"), "matches its 2 migrations");
});

test("every entry point loads", async () => {
  const names = Object.keys(manifest.exports).filter((name) => !name.endsWith(".json"));
  writeFiles(app, {
    "entries.js": names.map((name) => `import "dsmc${name.slice(1)}";\n`).join(""),
  });
  await node("entries.js");
});

test("compile loads neither Kysely nor a database driver", async () => {
  writeFiles(app, {
    "register.js": 'import { register } from "node:module"; register("./log.js", import.meta.url);',
    "log.js": `import { appendFileSync } from "node:fs";
      export function resolve(name, context, next) {
        appendFileSync("imports.txt", name + "\\n");
        return next(name, context);
      }`,
  });
  await node("--import", "./register.js", command, "compile");
  const imports = fs.readFileSync(join(app, "imports.txt"), "utf8");
  assert.match(imports, /^prettier$/m);
  assert.not.match(imports, /^(kysely|pg|better-sqlite3|jiti|chokidar|chevrotain)\b/m);
});

test.run();
