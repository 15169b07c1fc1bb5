import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { chromium } from "playwright-core";
import * as assert from "uvu/assert";
import { findProgram } from "./find-program.js";

const axeSource = createRequire(import.meta.url).resolve("axe-core/axe.min.js");

export const chromiumPath = findProgram("chromium", "chromium-browser");

export function launchOptions(...more) {
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return { executablePath: chromiumPath, args: [...args, "--disable-gpu", ...more] };
}

export function launchBrowser(...more) {
  return chromium.launch(launchOptions(...more));
}

/** `page.faults` gathers uncaught errors, and whatever the content security policy stops. */
export async function openPage(browser, options = {}) {
  const page = await browser.newPage({
    viewport: { width: 1400, height: 850 },
    locale: "en-US",
    // Half an hour off the hour, and not the server's zone.
    timezoneId: "Asia/Kolkata",
    ...options,
  });
  page.setDefaultTimeout(60_000);
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.stack));
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) page.faults.push(message.text());
  });
  return page;
}

export async function assertAccessible(page) {
  if (!(await page.evaluate("'axe' in window")))
    await page.evaluate(readFileSync(axeSource, "utf8"));
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.equal(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    [],
  );
}
