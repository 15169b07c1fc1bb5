import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { start, until } from "../../support/command.js";
import { scratchFolder } from "../../support/scratch.js";

let bundle;

/** Bundled, so that each of many processes starts quickly. */
async function bundleLedger() {
  const outfile = join(scratchFolder(), "ledger.mjs");
  const entryPoints = [fileURLToPath(new URL("ledger.ts", import.meta.url))];
  const external = ["better-sqlite3", "*/postgres/open.js", "*/mysql/open.js"];
  await build({ entryPoints, outfile, external, bundle: true, format: "esm", platform: "node" });
  return outfile;
}

export async function newLedger(backend) {
  const url = await backend.createUrl();
  await backend.sql(
    url,
    `create table tally (id integer primary key, n integer); insert into tally values (1, 0), (2, 0);
    create table entry (id integer primary key, filler text)`,
  );
  return url;
}

/** Resolves once the writer has committed. */
export async function startWriter(url) {
  const writer = start(process.execPath, [await (bundle ??= bundleLedger()), url]);
  await until(() => writer.output.stdout || writer.child.exitCode !== null, "the first commit");
  equal(writer.child.exitCode, null, writer.output.stderr);
  return writer;
}

/** Checks that the folder holds some number of whole commits, and gives that number. */
export async function readLedger(backend, url) {
  const [{ n, other, ids }] = await backend.sql(
    url,
    `select n, (select n from tally where id = 2) as other,
      (select json_group_array(id order by id) from entry) as ids from tally where id = 1`,
  );
  const lastWhole = n % 3 === 0 ? n - 1 : n;
  const expected = Array.from({ length: 9 }, (_, at) => lastWhole - 8 + at);
  equal([other, JSON.parse(ids)], [lastWhole, expected.filter((id) => id > 0 && id % 3 > 0)]);
  return n;
}

/** Kills a writer `count` times. Gives the commits, and how many kills left one unfinished. */
export async function killWriters(backend, count) {
  const url = await newLedger(backend);
  const journal = join(url.slice(url.indexOf(":") + 1), ".dsm/work/journal.json");
  const tally = { commits: 0, unfinished: 0 };
  for (let round = 0; round < count; round++) {
    const writer = await startWriter(url);
    await sleep(Math.random() * 30);
    writer.child.kill("SIGKILL");
    const acknowledged = Number((await writer.done).stdout.trim().split("\n").at(-1));
    if (existsSync(journal)) tally.unfinished++;
    tally.commits = await readLedger(backend, url);
    ok([0, 1].includes(tally.commits - acknowledged), `${tally.commits} of ${acknowledged}`);
    // Opening to write finishes the commit that a reader only looks through.
    await backend.sql(url, "");
    equal([await readLedger(backend, url), existsSync(journal)], [tally.commits, false]);
  }
  return tally;
}
