// The data editor on a large table, in Chromium on Linux:
// `npx tsx test/bench/editor.ts [rows] [sqlite|postgres]`.
import { deepStrictEqual as equal } from "node:assert";
import { execFileSync } from "node:child_process";
import { createWriteStream, openAsBlob, readFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { migratedProject, startEditor } from "../compiler/tools/editor/support.js";
import * as backends from "../support/backends.js";
import { launchBrowser, openPage } from "../support/browser.js";
import { startPostgres } from "../support/postgres-server.js";

const [count = 1_000_000, backend = "sqlite"] = process.argv.slice(2);
const TURNS = 50;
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

const devtools = await page.context().newCDPSession(page);
await devtools.send("Performance.enable", { timeDomain: "threadTicks" });

/** Of the server and the page together, which other work on the machine disturbs little. */
async function processorMilliseconds() {
  const { metrics } = await devtools.send("Performance.getMetrics");
  const [user, system] = readFileSync(`/proc/${editor.pid}/stat`, "utf8").split(" ").slice(13, 15);
  const pageSeconds = metrics.find(({ name }) => name === "TaskDuration").value;
  return (Number(user) + Number(system)) * 10 + pageSeconds * 1000;
}

/** `prepare` comes before each round, and is not counted. */
async function measure(what, times, work, prepare) {
  const taken = [];
  let processor = 0;
  for (let round = 0; round < times; round++) {
    await prepare?.(round);
    const before = await processorMilliseconds();
    taken.push(await work());
    processor += (await processorMilliseconds()) - before;
  }
  taken.sort((a, b) => a - b);
  const [median, worst, mean] = [taken[times >> 1], taken.at(-1), processor / times].map(
    Math.round,
  );
  console.log(
    `${what.padEnd(30)} median ${median} ms, worst ${worst} ms, processor ${mean} ms, server ${megabytes()} MB`,
  );
}

const open = (table) => timeClick(`a[href="#table=${table}"]`);
const turn = (name) => timeClick(`[aria-label="${name} page"]`);
try {
  await page.goto(editor.address.href);
  await page.getByText("1–50 of 1,000").waitFor();
  console.log(`${Number(count).toLocaleString("en")} rows on ${backend}; server ${megabytes()} MB`);
  await measure(
    "open the table",
    5,
    () => open("Event"),
    (round) => round > 0 && open("Player"),
  );
  await measure(`next page, ${TURNS} times`, TURNS, () => turn("Next"));
  await measure(
    "last page",
    5,
    () => turn("Last"),
    () => turn("First"),
  );
  await measure(`previous page, ${TURNS} times`, TURNS, () => turn("Previous"));
  await measure("sort by an indexed field", 1, () => timeClick("th:nth-child(6)"));
  await measure("next page in that order", 20, () => turn("Next"));
  await measure("sort by a field with no index", 1, () => timeClick("th:nth-child(5)"));
  await page.goto(`${editor.address.href}#table=Event`);
  await page.reload();
  await page.locator(".grid[aria-busy=false] tbody td:nth-child(3)").first().click();
  await page.context().grantPermissions(["clipboard-write"]);
  const lines = Array.from(
    { length: 2500 },
    (_, at) => `Player ${(at % 500) + 1}\tlogout\tPasted ${at}\t1.50`,
  );
  await page.evaluate((text) => navigator.clipboard.writeText(text), lines.join("\n"));
  const press = (key, outcome) =>
    timed(async () => {
      await page.keyboard.press(key);
      await page.getByText(outcome).waitFor();
    });
  await measure("paste 10,000 cells", 1, () => press("Control+v", "Pasted 10,000 cells"));
  await measure("undo that", 1, () => press("Control+z", "Undone"));
  const file = join(project.folder, "events.csv");
  await measure("export it all as CSV", 1, () =>
    timed(async () => {
      const address = editor.addressOf("/export", {
        format: "csv",
        selection: '{"table":"Event"}',
      });
      // A connection that is kept would go stale while the rows are deleted.
      const { body } = await fetch(address, { headers: { connection: "close" } });
      await pipeline(body, createWriteStream(file));
    }),
  );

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
