// Where install.sh puts each host, and how to start it.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { dataFolder, repositoryRoot } from "../../support/scratch.js";

export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "dsmc");
export const packages = join(repositoryRoot, "test/hosts/node_modules");
export const PGLITE = join(packages, "@electric-sql/pglite/dist/index.js");

/** No host reports anything, looks for updates, or writes to the user's own folders. */
export const QUIET = {
  DO_NOT_TRACK: "1",
  BUN_ENABLE_CRASH_REPORTING: "0",
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: dataFolder(),
  NEXT_TELEMETRY_DISABLED: "1",
  NO_COLOR: "1",
};

/** What stands before a program's path. Neither Bun nor Deno may fetch a package that is missing. */
export const RUNTIMES = {
  bun: [join(packages, "@oven/bun-linux-x64/bin/bun"), "--no-install"],
  deno: [join(packages, "@deno/linux-x64-glibc/deno"), "run", "-A", "--cached-only", "--no-lock"],
  node22: [join(cache, "node-22/bin/node")],
};

/** `test`, or `test.skip` where one of the paths is missing. */
export function needing(test, ...paths) {
  if (paths.every((path) => path !== undefined && existsSync(path))) return test;
  return (name) => {
    console.log(`skip ${name}: run test/hosts/install.sh`);
    test.skip(name);
  };
}
