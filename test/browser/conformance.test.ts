// A part of the conformance suite in Chromium. conformance/run.ts runs the whole.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { test } from "uvu";
import { chromiumPath, launchBrowser } from "../support/browser.js";
import { runInBrowser } from "./conformance/harness.js";

const FILES = ["values", "totals"].map((name) => `test/conformance/${name}.test.ts`);

(chromiumPath ? test : test.skip)("values and totals are the same in a browser", async () => {
  const browser = await launchBrowser();
  const results = [];
  try {
    for await (const result of runInBrowser(browser, FILES)) results.push(result);
  } finally {
    await browser.close();
  }
  equal(
    results.filter(({ outcome, leftOut }) => outcome !== "passed" && !leftOut),
    [],
  );
  ok(results.length > 20);
});

test.run();
