import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { commandPath, start, until } from "../../support/command.js";

/** An expected failure: this status, this message on standard error, and no stack trace. */
export function assertFailure({ status, stderr }, expectedStatus, ...patterns) {
  assert.is(status, expectedStatus, stderr);
  for (const pattern of patterns) assert.match(stderr, pattern, stderr);
  assert.not.match(stderr, /^\s+at .*:\d+/m, stderr);
}

export function migrationNames(folder) {
  return readdirSync(join(folder, "migrations")).sort();
}

const AS_TERMINAL = `data:text/javascript,
  process.stdin.isTTY = process.stderr.isTTY = true;
  process.stderr.columns = 500;
  process.stdin.setRawMode = () => {};`;

/** Runs `dsmc` as on a terminal, and presses a key at the question. */
export async function dsmcAnswering(cwd, args, question, key) {
  const run = start(process.execPath, ["--import", AS_TERMINAL, await commandPath(), ...args], {
    cwd,
  });
  await until(
    () => question.test(run.output.stderr) || run.child.exitCode !== null,
    "the question",
  );
  assert.match(run.output.stderr, question, run.output.stderr);
  run.child.stdin.end(key);
  return run.done;
}
