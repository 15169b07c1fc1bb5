// Both contenders run here, since bare SQLite can reach lasting storage only from a worker.
import start from "@sqlite.org/sqlite-wasm";
import { connect } from "bench-generated";
import ddl from "bench-schema";
import { deepStrictEqual } from "../../browser/conformance/assert.js";
import { open as openOurs } from "../runtime/contenders/dsmc.js";
import { open as openBare } from "../runtime/contenders/raw-sqlite.js";
import { columnOf } from "../runtime/contenders/shared.js";
import { authorAt, AUTHORS, postAt, POSTS, rowsOf, visitAt, VISITS } from "../runtime/data.js";
import { worksOn } from "../runtime/works.js";
import { databases } from "./bare.js";

const TURN = 25;
const ROWS = {
  author: rowsOf(AUTHORS, authorAt),
  post: rowsOf(POSTS, postAt),
  visit: rowsOf(VISITS, visitAt),
};

/** What the DataSmith contender calls. Each commit is flushed, as bare SQLite's is. */
globalThis.connectAndFill = async (url) => {
  const db = await connect(url, { recreate: true });
  for (const [table, rows] of Object.entries(ROWS)) await db[table].bulkInsert(rows);
  return db;
};

function fillBare(db) {
  const stored = (value) => (value instanceof Date ? value.toISOString() : value);
  db.exec(ddl);
  db.transaction(() => {
    for (const [table, rows] of Object.entries(ROWS)) {
      const columns = Object.keys(rows[0]).map(columnOf);
      const insert = db.prepare(
        `insert into ${table} (${columns}) values (${columns.map(() => "?")})`,
      );
      for (const row of rows) insert.bind(Object.values(row).map(stored)).stepReset();
      insert.finalize();
    }
  });
  return db;
}

/** Microseconds for each call. Only a promise is awaited, so bare SQLite pays for none. */
async function turn(work, client, counter) {
  const started = performance.now();
  for (let calls = 1; ; calls++) {
    const result = work.call(client, counter.next++);
    if (result instanceof Promise) await result;
    // Reading the clock costs a good part of a read by id.
    if (!work.writes && calls % counter.stride !== 0) continue;
    const time = performance.now() - started;
    counter.stride = Math.ceil(calls / Math.max(time, 1) / 2);
    if (time >= TURN) return (1000 * time) / calls;
  }
}

async function measure({ lasting, rounds }) {
  const sqlite = await start();
  const Bare = lasting ? (await sqlite.installOpfsSAHPoolVfs({})).OpfsSAHPoolDb : sqlite.oo1.DB;
  const path = lasting ? "/bare" : ":memory:";
  databases.set(path, fillBare(new Bare(path)));
  const clients = {
    raw: openBare(`sqlite:${path}`),
    dsmc: await openOurs(lasting ? "sqlite:ours" : "memory:"),
  };
  const works = Object.values(worksOn("sqlite"));
  for (const { label, call, rehearse } of works) {
    if (rehearse) for (const client of Object.values(clients)) await rehearse(client);
    else deepStrictEqual(await call(clients.dsmc, 1), await call(clients.raw, 1), label);
  }
  const rows = [];
  for (const work of works) {
    const samples = { raw: [], dsmc: [] };
    const counters = { raw: { next: 0, stride: 1 }, dsmc: { next: 0, stride: 1 } };
    const [warmUp, timed] = work.rehearse ? [0, Math.ceil(rounds / 10)] : [rounds / 3, rounds];
    for (let round = -Math.floor(warmUp); round < timed; round++) {
      for (const name of round % 2 ? ["raw", "dsmc"] : ["dsmc", "raw"]) {
        const time = await turn(work, clients[name], counters[name]);
        if (round >= 0) samples[name].push(time);
      }
    }
    rows.push({ work: work.label, unit: "µs", samples, target: { ratio: 1.2 } });
  }
  const title = `SQLite ${sqlite.version.libVersion}, ${lasting ? "stored" : "in memory"}`;
  return { title, baseline: "raw", rows };
}

globalThis.onmessage = ({ data }) =>
  measure(data).then(
    (table) => globalThis.postMessage({ table }),
    (error) => globalThis.postMessage({ error: String(error.stack) }),
  );
