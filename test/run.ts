// Runs every `*.test.ts` below this folder, or those whose path contains one of the arguments.
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { startPostgres } from "./support/postgres-server.js";
import { prebundlePackages } from "./support/prebundle.js";
import { runSuite } from "./support/run-suite.js";
import { repositoryRoot } from "./support/scratch.js";

const SUITE_TIMEOUT = 300_000;

process.chdir(repositoryRoot);
const filters = process.argv.slice(2);
const queue = readdirSync("test", { recursive: true })
  .map((path) => join("test", path).replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".test.ts") && !path.includes("node_modules"))
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
  .sort();

const server = await startPostgres();
const env = {
  ...process.env,
  DSM_TEST_POSTGRES: server.url,
  TSX_TSCONFIG_PATH: prebundlePackages(),
  TZ: "America/St_Johns",
};
const totals = { passed: 0, failed: 0, skipped: 0 };

async function work() {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const started = Date.now();
    const result = await runSuite(file, { env, timeout: SUITE_TIMEOUT });
    for (const key of Object.keys(totals)) totals[key] += result[key];
    const seconds = ((Date.now() - started) / 1000).toFixed(1);
    const skipped = result.skipped > 0 ? `, ${result.skipped} skipped` : "";
    if (result.problem) console.log(`FAIL ${file}: ${result.problem}\n${result.output}`);
    else console.log(`ok   ${file} (${result.passed} tests${skipped}, ${seconds} s)`);
  }
}

try {
  await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work));
} finally {
  await server.stop();
}

console.log(`\n${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
const forbiddenSkips = process.env.DSM_NO_SKIPS ? totals.skipped : 0;
// The server's exit hook would otherwise replace `process.exitCode` with 0.
process.exit(totals.failed > 0 || totals.passed === 0 || forbiddenSkips > 0 ? 1 : 0);
