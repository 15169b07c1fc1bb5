import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { serve } from "../../browser/serve.js";
import { bundle } from "../../browser/site.js";
import { launchBrowser } from "../../support/browser.js";
import { dsmcOk } from "../../support/command-in-process.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";

const TARGET = 60;

const model = (number) => `model Item${number} {
  id: int @id @auto
  name: string(80) @unique
  count: int = 0 @min(0)
  note: string?
  createdAt: datetime = now()
  parentId: int? @references(Item${(number + 1) % 10})
}`;

const using = (options) => `import { connect } from "./generated/index.js";
  const db = await connect("sqlite:save", ${JSON.stringify(options)});
  await db.item0.insert({ name: "a" });
  await db.item0.findAll();`;

const PAGES = [
  ["a save: migrates, writes and reads", using({ migrate: true }), TARGET],
  ["the same with `kysely: false`", using({ migrate: true, kysely: false }), TARGET],
  [
    "one validator",
    `import { item0Validators } from "./generated/models/item0.js";
    item0Validators.insert["~standard"].validate({});`,
  ],
];

/** The scripts that Chromium downloads for a page of ten models, less SQLite's own. */
export async function measureBundle(): Promise<string> {
  const models = Array.from({ length: 10 }, (_, number) => model(number));
  const folder = scratchFolder({
    "schema.dsm": `database Game { targets: [sqlite] }\n${models.join("\n")}`,
    "public/index.html": '<!doctype html><link rel="icon" href="data:,">',
  });
  await dsmcOk(folder, "migrate", "new", "start");
  const lines = ["| page | minified and gzipped | target |", "| --- | --- | --- |"];
  const [server, browser] = await Promise.all([serve(join(folder, "public")), launchBrowser()]);
  try {
    for (const [label, program, target] of PAGES) {
      writeFiles(folder, { "main.ts": program });
      const splitting = target !== undefined;
      const { metafile } = await bundle(folder, "main.ts", {
        format: "esm",
        splitting,
        minify: true,
      });
      const page = await browser.newPage();
      await page.goto(server.url);
      server.requests.length = 0;
      await page.evaluate('import("/main.js").then(() => {})');
      const isOurs = (path) =>
        !Object.keys(metafile.outputs[`public${path}`].inputs).some((each) =>
          each.includes("@sqlite.org"),
        );
      const gzipped = (path) => gzipSync(readFileSync(join(folder, "public", path))).length;
      const size =
        server.requests.filter(isOurs).reduce((sum, path) => sum + gzipped(path), 0) / 1000;
      const verdict = target ? `${target} kB: ${size <= target ? "met" : "**missed**"}` : "";
      lines.push(`| ${label} | ${size.toFixed(1)} kB | ${verdict} |`);
    }
  } finally {
    await browser.close();
    server.close();
  }
  return lines.join("\n");
}
