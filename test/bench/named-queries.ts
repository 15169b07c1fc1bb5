// Exact sums against the bare SQLite driver: `npx tsx test/bench/named-queries.ts`.
import Database from "better-sqlite3";
import { sqlite } from "../support/backends.js";
import { buildProject } from "../support/project.js";

const ROWS = 10_000;
const ROUNDS = 9;

const project = await buildProject(`
  model Line { id: int @id  name: string  at: datetime  paid: bool  price: decimal(10, 2)  quantity: int }
  query total(): value { select sum(price) from Line }
  query sales(): value { select sum(price * quantity) from Line }
`);
const { db, url } = await project.open(sqlite);
await db.line.bulkInsert(
  Array.from({ length: ROWS }, (_, id) => ({
    id,
    name: `line ${id}`,
    at: new Date(id),
    paid: id % 2 === 0,
    price: `${id}.25`,
    quantity: id % 7,
  })),
);

const bare = new Database(url.slice("sqlite:".length));
const [total, sales] = ["price", "price * quantity"].map((term) =>
  bare.prepare(`select sum(${term}) from line`),
);

/** The calls in a round, ours, and the driver's, whose sums are in floating point. */
const CASES = {
  "sum of a decimal": [10, () => db.queries.total(), () => total.get()],
  "sum of a decimal product": [10, () => db.queries.sales(), () => sales.get()],
};

/** Processor time, which other work on the machine disturbs less than it does the clock. */
async function microseconds(calls, call) {
  const start = process.cpuUsage();
  for (let index = 0; index < calls; index++) await call(index);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / calls;
}

for (const [name, [calls, ...contenders]] of Object.entries(CASES)) {
  const times = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, call] of contenders.entries())
      times[index].push(await microseconds(calls, call));
  }
  const [ours, theirs] = times.map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
  console.log(`${name}: ${ours.toFixed(1)} µs, ${(ours / theirs).toFixed(2)} of the driver's`);
}
await db.close();
