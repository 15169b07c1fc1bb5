// npx tsx test/browser/conformance/run.ts [PART-OF-NAME...]: the conformance suite in Chromium.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { launchBrowser } from "../../support/browser.js";
import { repositoryRoot } from "../../support/scratch.js";
import { runInBrowser } from "./harness.js";

const parts = process.argv.slice(2);
const files = readdirSync(join(repositoryRoot, "test/conformance"))
  .filter((name) => name.endsWith(".test.ts"))
  .filter((name) => parts.length === 0 || parts.some((part) => name.includes(part)))
  .map((name) => `test/conformance/${name}`);

const totals = { passed: 0, failed: 0, skipped: 0 };
const reasons = new Map();
const browser = await launchBrowser();
try {
  for await (const { file, name, outcome, leftOut } of runInBrowser(browser, files)) {
    if (leftOut) reasons.set(leftOut, [...(reasons.get(leftOut) ?? []), name]);
    else if (outcome === "passed" || outcome === "skipped") totals[outcome]++;
    else {
      totals.failed++;
      console.log(`FAIL ${file}: ${name}\n${outcome}\n`);
    }
  }
} finally {
  await browser.close();
}
for (const [reason, names] of reasons) {
  console.log([`left out ${names.length}: ${reason}`, ...names].join("\n  "));
}
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
