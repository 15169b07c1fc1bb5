import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { withSession } from "../../../runtime/migration-runner/session.js";
import { backends, mysql } from "../../support/backends.js";
import { start, until } from "../../support/command.js";
import { scratchFolder } from "../../support/scratch.js";
import { bundleOf, column, driftOf, historyOf, historyOn, prepare, withDriver } from "./support.js";

// For a long run: DSM_KILLS=200.
const ROWS = 10_000;

const program = join(scratchFolder(), "migrate.js");
buildSync({
  entryPoints: ["test/runtime/migrations/migrating-process.ts"],
  outfile: program,
  bundle: true,
  external: ["better-sqlite3", "pg", "mysql2"],
  format: "esm",
  platform: "node",
});

async function readyProcess(url) {
  const run = start(process.execPath, [program, url]);
  await until(() => run.output.stderr !== "", "the process to start");
  run.child.stdin.on("error", () => {});
  return { ...run, go: (bundle) => run.child.stdin.end(JSON.stringify(bundle)) };
}

async function resultOf(run) {
  const { stdout, stderr } = await run.done;
  assert.is(stderr, "ready\n");
  return JSON.parse(stdout);
}

const VERSIONS = [
  `model Shelf { id: int @id  label: string = "a" }
   model Book { id: int @id  shelfId: int @references(Shelf, onDelete: cascade)  pages: int
     read: bool = true }`,
  `model Shelf { id: int @id  name: string(20) = "b" @was(label)  @@index([name]) }
   model Book { id: int @id  shelfId: int @references(Shelf, onDelete: cascade)  pages: long
     twice: long @backfill(pages * 2)  read: string }
   model Reader { id: int @id }`,
];

for (const backend of backends) {
  const it = suite(`migrating from several processes on ${backend.name}`);
  const history = historyOn(backend, ...VERSIONS);

  async function filledDatabase() {
    const url = await backend.createUrl();
    await prepare(url, history.bundle(1));
    const numbers = `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${ROWS})`;
    await backend.sql(
      url,
      `${backend === mysql ? `set max_recursive_iterations = ${ROWS};` : ""}
       insert into shelf ${numbers} select i, 's' || i from n;
       insert into book ${numbers} select i, i, i, true from n`,
    );
    return url;
  }

  /** The database is exactly one of the two versions, with every row. Gives which. */
  async function wholeVersion(url) {
    const entries = await historyOf(backend, url);
    const version = entries.length;
    assert.equal(entries, ["1_version applied", "2_version applied"].slice(0, version));
    assert.equal(await driftOf(url, history.snapshot(version)), { differences: [], unmanaged: [] });
    const intact =
      version === 1
        ? "label = 's' || pages"
        : `name = 's' || pages and twice = 2 * pages and "read" = 'true'`;
    const joined = `select count(*) from book join shelf on shelf.id = shelf_id where ${intact}`;
    assert.equal((await column(backend, url, joined)).map(Number), [ROWS]);
    return version;
  }

  it("a kill at any point loses nothing, and the next run finishes the job", async () => {
    const rehearsal = await readyProcess(await filledDatabase());
    rehearsal.go(history.bundle());
    const { milliseconds } = await resultOf(rehearsal);

    // On MySQL, mysql.test.ts also stops a migration after each of its commands.
    const kills = Number(process.env.DSM_KILLS ?? (backend === mysql ? 2 : 4));
    const versions = [];
    for (const percent of fc.sample(fc.noBias(fc.nat(120)), { seed: 3, numRuns: kills })) {
      const url = await filledDatabase();
      const run = await readyProcess(url);
      run.go(history.bundle());
      await sleep((milliseconds * percent) / 100);
      run.child.kill("SIGKILL");
      await run.done;
      // The server may still be carrying out a COMMIT that was sent just before the kill.
      await withDriver(url, (driver) =>
        withSession(driver, {}, (s) => s.exclusively(async () => {})),
      );
      const isPartway =
        backend === mysql && (await historyOf(backend, url))[1] === "2_version applying";
      versions.push(isPartway ? "~" : await wholeVersion(url));
      await prepare(url, history.bundle());
      assert.is(await wholeVersion(url), 2);
    }
    if (process.env.DSM_KILLS) console.log(backend.name, versions.join(""));
  });

  it("eight processes at once apply each migration once", async () => {
    const url = await backend.createUrl();
    const scripts = { "00_log": "create table log (n integer);" };
    for (let n = 10; n < 22; n++) {
      scripts[`${n}_note`] =
        `${n % 3 ? "" : "-- dsm:no-transaction\n"}insert into log values (${n});`;
    }
    const runs = await Promise.all(Array.from({ length: 8 }, () => readyProcess(url)));
    for (const run of runs) run.go(bundleOf(scripts));
    const results = await Promise.all(runs.map(resultOf));

    assert.equal(results.flatMap(({ applied }) => applied).sort(), Object.keys(scripts));
    assert.is(results.filter(({ created }) => created).length, 1);
    const logged = await column(backend, url, "select n from log order by n");
    assert.equal(logged, [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21]);
  });

  it("eight processes at once rebuild a filled database once", async () => {
    const url = await filledDatabase();
    const runs = await Promise.all(Array.from({ length: 8 }, () => readyProcess(url)));
    for (const run of runs) run.go(history.bundle());
    const results = await Promise.all(runs.map(resultOf));
    assert.equal(
      results.flatMap(({ applied }) => applied),
      ["2_version"],
    );
    assert.is(await wholeVersion(url), 2);
    if (url.startsWith("sqlite:")) {
      const files = readdirSync(dirname(url.slice("sqlite:".length)));
      assert.not(files.includes("test.db-migrating"));
    }
  });

  it.run();
}
