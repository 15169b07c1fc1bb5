// The data editor on a large table, in Chromium: `npx tsx test/bench/editor.ts [rows] [sqlite|postgres]`.
import { deepStrictEqual as equal } from "node:assert";
import { execFileSync } from "node:child_process";
import { createWriteStream, openAsBlob } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { migratedProject, startEditor } from "../runtime/editor/support.js";
import * as backends from "../support/backends.js";
import { launchBrowser, openPage } from "../support/browser.js";
import { startPostgres } from "../support/postgres-server.js";

const [count = 1_000_000, backend = "sqlite"] = process.argv.slice(2);
const TURNS = 200;
const schema = `
  enum Kind { login, purchase, logout }
  model Player { id: int @id @auto  name: string }
  model Event {
    id: int @id @auto
    playerId: int @references(Player)
    kind: Kind
    note: string
    amount: decimal(10, 2) @index
    at: datetime = now()
  }`;

const server = backend === "postgres" ? await startPostgres() : undefined;
if (server) process.env.DSM_TEST_POSTGRES = server.url;
const project = await migratedProject(schema, backends[backend]);
await project.db.close();
const upTo = (last) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${last})`;
await project.sql(`
  insert into player (name) ${upTo(1000)} select 'Player ' || i from n;
  insert into event (player_id, kind, note, amount, at)
    ${upTo(count)} select i % 1000 + 1, 'login', 'Note ' || i, i / 10, '2026-01-31T13:05:00.000Z' from n;
  analyze`);

const [editor, browser] = await Promise.all([startEditor(project), launchBrowser()]);
const page = await openPage(browser);
const megabytes = () => Math.round(execFileSync("ps", ["-o", "rss=", "-p", editor.pid]) / 1024);

/** In the page: from a click until other rows are drawn. */
function timeClick(selector) {
  return page.evaluate(`new Promise((resolve) => {
    const firstRow = () => document.querySelector(".grid[aria-busy=false] tbody tr")?.textContent;
    const [before, started] = [firstRow(), performance.now()];
    const observer = new MutationObserver(() => {
      if (firstRow() === undefined || firstRow() === before) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    document.querySelector(${JSON.stringify(selector)}).click();
  })`);
}

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function measure(what, times, work) {
  const taken = [];
  for (let round = 0; round < times; round++) taken.push(await work());
  taken.sort((a, b) => a - b);
  const [median, worst] = [taken[times >> 1], taken.at(-1)].map(Math.round);
  console.log(
    `${what.padEnd(34)} median ${median} ms, worst ${worst} ms, server ${megabytes()} MB`,
  );
}

const turn = (name) => timeClick(`[aria-label="${name} page"]`);
try {
  await page.goto(editor.address.href);
  await page.getByText("1–50 of 1,000").waitFor();
  console.log(`${Number(count).toLocaleString("en")} rows on ${backend}; server ${megabytes()} MB`);
  await measure("open the table", 5, async () => {
    if (page.url().includes("Event")) await timeClick('a[href="#table=Player"]');
    return timeClick('a[href="#table=Event"]');
  });
  await measure(`next page, ${TURNS} times`, TURNS, () => turn("Next"));
  await measure("last page", 5, async () => (await turn("First"), turn("Last")));
  await measure(`previous page, ${TURNS} times`, TURNS, () => turn("Previous"));
  await measure("sort by an indexed field", 1, () => timeClick("th:nth-child(6)"));
  await measure("next page in that order", 20, () => turn("Next"));
  await measure("sort by a field with no index", 1, () => timeClick("th:nth-child(5)"));
  const file = join(project.folder, "events.csv");
  await measure("export it all as CSV", 1, () =>
    timed(async () => {
      const address = editor.addressOf("/export", {
        format: "csv",
        selection: '{"table":"Event"}',
      });
      await pipeline((await fetch(address)).body, createWriteStream(file));
    }),
  );
  await page.close();
  await project.sql("delete from event");
  await measure("import that file", 1, () =>
    timed(async () => {
      const body = await openAsBlob(file);
      const response = await fetch(editor.addressOf("/import", { table: "Event" }), {
        method: "POST",
        body,
      });
      const { report } = JSON.parse((await response.text()).trim().split("\n").at(-1));
      equal([report.rows, report.badRows], [Number(count), 0]);
    }),
  );
} finally {
  await Promise.all([browser.close(), editor.stop()]);
  await server?.stop();
}
