import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { scratchFolder } from "./scratch.js";

let bundle;

async function bundleAll() {
  const { bundleCommand } = await import("../../compiler/build/index.js");
  const { bundleEditor } = await import("../../compiler/build/browser.js");
  const folder = scratchFolder();
  await bundleEditor(join(folder, "editor"));
  // With Kysely inside, each run on a database starts in half the time.
  return bundleCommand(folder, { bundled: ["kysely"] });
}

/** The real command, bundled from the source once for a run of the tests. */
export async function commandPath() {
  return process.env.DSM_TEST_COMMAND ?? (bundle ??= bundleAll());
}

/** Starts a process. `output` grows as it writes, and `done` gives the whole with its status. */
export function start(file, args, { cwd, env } = {}) {
  // The tests must never reach a database of whoever runs them. Extra certificates slow each start.
  const child = spawn(file, args, {
    cwd,
    env: { ...process.env, DATABASE_URL: undefined, NODE_EXTRA_CA_CERTS: undefined, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (chunk) => (output[name] += chunk));
  }
  const done = once(child, "close").then(([status]) => ({ status, ...output }));
  return { child, output, done };
}

export async function startDsmc(args, options) {
  return start(process.execPath, [await commandPath(), ...args], options);
}

/** Runs `dsmc` in a folder, and gives `{ status, stdout, stderr }`. */
export async function dsmc(cwd, ...args) {
  // It ends before V8's optimiser would pay off.
  return start(process.execPath, ["--no-opt", await commandPath(), ...args], { cwd }).done;
}

export function mustSucceed(run) {
  return async (cwd, ...args) => {
    const result = await run(cwd, ...args);
    if (result.status === 0) return result;
    throw new Error(
      `dsmc ${args.join(" ")} ended with ${result.status}:\n${result.stdout}${result.stderr}`,
    );
  };
}

/** Like `dsmc`, for a call that must succeed. */
export const dsmcOk = mustSucceed(dsmc);

/** Waits until `condition` holds. The limit is there to end a broken test, not to time one. */
export async function until(condition, what) {
  const deadline = Date.now() + 90_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await new Promise((resolve) => setTimeout(resolve, 15));
  }
}

/** Every file below a folder, as text by its path. */
export function readTree(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const paths = entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths
      .sort()
      .map((path) => [relative(folder, path).replaceAll("\\", "/"), readFileSync(path, "utf8")]),
  );
}
