// A user's page, bundled from the built package with nothing but esbuild's defaults.
import { join } from "node:path";
import { build } from "esbuild";
import { openPage } from "../support/browser.js";
import { dsmcOk } from "../support/command-in-process.js";
import { scratchFolder } from "../support/scratch.js";

/** The empty tsconfig keeps the repository's own, which names the source, out of it. */
export function bundle(folder, entry, options = {}) {
  return build({
    absWorkingDir: folder,
    entryPoints: [entry],
    bundle: true,
    outdir: "public",
    tsconfigRaw: {},
    metafile: true,
    logLevel: "silent",
    ...options,
  });
}

const PAGE = `
  import * as browser from "dsmc/browser";
  import * as runtime from "dsmc/runtime";
  import { sql } from "kysely";
  import { connect } from "./generated/index.js";
  const failure = (work) => Promise.resolve(work).then(() => ({}), ({ code, message }) => ({ code, message }));
  async function until(condition) {
    while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
  }
  Object.assign(globalThis, browser, runtime, { connect, sql, failure, until });`;

/** A page that has the generated `connect`, and the package's exports, as globals. */
export async function buildSite(schema) {
  const folder = scratchFolder({
    "schema.dsm": schema,
    "main.ts": PAGE,
    "public/index.html":
      '<!doctype html><link rel="icon" href="data:,"><script src="main.js"></script>',
  });
  await dsmcOk(folder, "migrate", "new", "start");
  await bundle(folder, "main.ts");
  return { folder, site: join(folder, "public") };
}

/** A tab that shares its storage with the others of `context`. */
export async function openTab(context, url) {
  const tab = await openPage({ newPage: () => context.newPage() });
  // tsx wraps the functions that a test sends to the page in calls of this.
  await tab.addInitScript("globalThis.__name = (value) => value");
  await tab.goto(url);
  return tab;
}

/** Ends the tab's process, with no chance to tidy up. */
export async function kill(tab) {
  const crashed = new Promise((resolve) => tab.once("crash", resolve));
  (await tab.context().newCDPSession(tab)).send("Page.crash").catch(() => {});
  await crashed;
  await tab.close();
}
