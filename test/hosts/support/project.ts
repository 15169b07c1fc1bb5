// A user's project with the built package in it. It reads dist/, which `npm test` builds first.
import { deepStrictEqual as equal } from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { start } from "../../support/command.js";
import { dataFolder, repositoryRoot, scratchFolder, writeFiles } from "../../support/scratch.js";
import { packages, QUIET } from "./hosts.js";

export const COMMAND = "node_modules/dsmc/dist/bin/dsmc.js";

/**
 * `uses` are packages of test/hosts, and `without` those of the repository that did not install.
 * The default folder is outside the repository, whose packages a project would find above it.
 */
export function userProject({ uses = [], without = [], files = {}, folder = dataFolder() } = {}) {
  const modules = join(folder, "node_modules");
  mkdirSync(join(modules, "dsmc"), { recursive: true });
  for (const name of ["dist", "package.json"]) {
    cpSync(join(repositoryRoot, name), join(modules, "dsmc", name), { recursive: true });
  }
  const ours = join(repositoryRoot, "node_modules");
  const scopes = uses.map((name) => name.split("/")[0]);
  for (const name of readdirSync(ours)) {
    if (name.startsWith(".") || [...scopes, ...without].includes(name)) continue;
    symlinkSync(join(ours, name), join(modules, name));
  }
  for (const name of new Set(scopes)) symlinkSync(join(packages, name), join(modules, name));
  const dependencies = Object.fromEntries(["dsmc", "kysely", ...uses].map((name) => [name, "*"]));
  writeFiles(folder, {
    "package.json": JSON.stringify({ type: "module", dependencies }),
    ...files,
  });
  return folder;
}

/** Runs a program that must succeed, and returns all that it printed. */
export async function succeed(cwd, [program, ...args], env = {}) {
  const options = { cwd, env: { ...QUIET, ...env } };
  const { status, stdout, stderr } = await start(program, args, options).done;
  equal(status, 0, `${args.join(" ")}\n${stdout}${stderr}`);
  return { stdout, stderr };
}

export const dsmc = (cwd, ...args) => succeed(cwd, [process.execPath, COMMAND, ...args]);

/** A shell script that stands in for `node`, with the hosts' settings. */
export function standIn(body, env = {}) {
  const path = join(scratchFolder(), "node");
  const settings = Object.entries({ ...QUIET, ...env }).map(
    ([name, value]) => `export ${name}='${value}'\n`,
  );
  writeFileSync(path, `#!/bin/sh\n${settings.join("")}${body}\n`, { mode: 0o755 });
  return path;
}
