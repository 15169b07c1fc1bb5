// fixtures/game, as its maker builds it and its player plays it.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test as uvuTest } from "uvu";
import { chromiumPath, launchBrowser } from "../support/browser.js";
import { dsmcOk } from "../support/command-in-process.js";
import { repositoryRoot, scratchFolder } from "../support/scratch.js";
import { serve } from "./serve.js";
import { bundle, openTab } from "./site.js";

const test = chromiumPath ? uvuTest : uvuTest.skip;
const KEYS = { l: "ArrowLeft", r: "ArrowRight", u: "ArrowUp", d: "ArrowDown" };

async function walk(tab, path) {
  for (const step of path) await tab.keyboard.press(KEYS[step]);
}

const shows = (tab, text) => tab.getByText(text).waitFor();

async function picture(tab, name) {
  const folder = process.env.DSM_SCREENSHOTS;
  if (folder) await tab.screenshot({ path: join(folder, `game-${name}.png`) });
}

test("the game has its content, keeps its save, and is one game in two tabs", async () => {
  const folder = scratchFolder();
  cpSync(join(repositoryRoot, "fixtures/game"), folder, { recursive: true });
  await dsmcOk(folder, "compile");
  await dsmcOk(folder, "data", "pack", "public/content.dsmpack");
  await bundle(folder, "main.ts", { format: "esm", splitting: true, minify: true });
  const page = readFileSync(join(folder, "index.html"), "utf8").replace("main.ts", "main.js");
  writeFileSync(join(folder, "public/index.html"), page);

  const [server, browser] = await Promise.all([serve(join(folder, "public")), launchBrowser()]);
  try {
    const context = await browser.newContext({ viewport: { width: 900, height: 620 } });
    const first = await openTab(context, server.url);
    await shows(first, "Health 10 · Gold 0 · Steps 0");
    await walk(first, "rrdd");
    await shows(first, "Health 8 · Gold 1 · Steps 4");
    await first.getByLabel("Lore").fill("copper");
    await shows(first, "troll: A troll, who hoards copper");
    await picture(first, "first-level");
    const [download] = await Promise.all([
      first.waitForEvent("download"),
      first.getByRole("button", { name: "Export" }).click(),
    ]);
    await first.reload();
    await shows(first, "Health 8 · Gold 1 · Steps 4");

    const second = await openTab(context, server.url);
    await shows(second, "rat × 1");
    await walk(second, "rddrrr");
    await shows(second, "The Old Cistern");
    await shows(first, "The Old Cistern");
    await picture(second, "second-level");

    await second.setInputFiles("#import", await download.path());
    await shows(second, "The save is imported.");
    await shows(first, "Health 8 · Gold 1 · Steps 4");
    await second.setInputFiles("#import", join(folder, "schema.dsm"));
    await shows(second, "Nothing was imported into save.db");
    equal([first.faults, second.faults], [[], []]);
  } finally {
    await browser.close();
    server.close();
  }
});

uvuTest("a page that imports only a validator has no database in it", async () => {
  const folder = scratchFolder({
    "main.ts": `import { itemValidators } from "./generated/index.js"; console.log(itemValidators);`,
  });
  const generated = join(repositoryRoot, "fixtures/releases/0.1/generated");
  cpSync(generated, join(folder, "generated"), { recursive: true });
  const { metafile } = await bundle(folder, "main.ts");
  const { inputs } = metafile.outputs["public/main.js"];
  const paths = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  match(paths.join(), /definitions\/validators/);
  const database = /sqlite|kysely|\/(drivers|session|connect|repository|platform|write|read)\//;
  equal(
    paths.filter((path) => database.test(path)),
    [],
  );
});

test("a page without SQLite's package bundles, and is told what to install", async () => {
  const folder = scratchFolder({ "public/index.html": "<!doctype html>" });
  const project = "{ url: {}, migrations: {}, repositories: {} }";
  const program = `import { connect } from "dsmc/runtime";
    export const message = connect(${project}, "memory:").catch((error) => error.message);`;
  writeFileSync(join(folder, "main.ts"), program);
  await bundle(folder, "main.ts", {
    format: "esm",
    alias: { "@sqlite.org/sqlite-wasm": "not-installed" },
  });
  const [server, browser] = await Promise.all([serve(join(folder, "public")), launchBrowser()]);
  try {
    const tab = await openTab(browser, server.url);
    const message = await tab.evaluate('import("/main.js").then((main) => main.message)');
    match(message, /npm install @sqlite.org\/sqlite-wasm@/);
  } finally {
    await browser.close();
    server.close();
  }
});

uvuTest.run();
