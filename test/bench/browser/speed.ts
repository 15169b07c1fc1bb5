import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { serve } from "../../browser/serve.js";
import { bundle } from "../../browser/site.js";
import { launchOptions } from "../../support/browser.js";
import { generateProject } from "../../support/project.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";
import type { Table } from "../report/results.js";
import { benchFolder } from "../workspace.js";

/** The Node benchmark's works and contenders, in Chromium: in memory, and then stored. */
export async function measureBrowser(rounds: number): Promise<Table[]> {
  const schema = readFileSync(join(benchFolder, "runtime/schema.dsm"), "utf8");
  const { folder, output } = generateProject(schema);
  writeFiles(folder, {
    "public/index.html": '<!doctype html><link rel="icon" href="data:,">',
    "client.js": "export const connect = (url) => connectAndFill(url);",
    "nothing.js": "export default {};",
  });
  await bundle(folder, join(benchFolder, "browser/worker.ts"), {
    format: "esm",
    minify: true,
    loader: { ".sql": "text" },
    alias: {
      "better-sqlite3": join(benchFolder, "browser/bare.ts"),
      pg: "./nothing.js",
      "bench-dsmc-client": "./client.js",
      "bench-generated": join(output, "index.ts"),
      "bench-schema": join(output, "sql/sqlite/schema.sql"),
      // The benchmark's own package.json hides the one around it.
      "dsmc/runtime": join(benchFolder, "../../dist/web/index.js"),
    },
  });
  const wasm = createRequire(import.meta.url).resolve("@sqlite.org/sqlite-wasm/sqlite3.wasm");
  const server = await serve(join(folder, "public"), { "/sqlite3.wasm": wasm });
  const context = await chromium.launchPersistentContext(scratchFolder(), launchOptions());
  try {
    const page = await context.newPage();
    await page.goto(server.url);
    const tables = [];
    for (const lasting of [false, true]) {
      const { table, error } = await page.evaluate(`new Promise((resolve) => {
        const worker = new Worker("worker.js", { type: "module" });
        worker.onmessage = ({ data }) => (worker.terminate(), resolve(data));
        worker.onerror = ({ message }) => resolve({ error: String(message) });
        worker.postMessage(${JSON.stringify({ lasting, rounds })});
      })`);
      if (error) throw new Error(error);
      tables.push(table);
    }
    return tables;
  } finally {
    await context.close();
    server.close();
  }
}
