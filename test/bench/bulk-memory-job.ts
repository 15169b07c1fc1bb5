// One backend's part of bulk-memory.ts, which bundles this file with the generated code.
import { deepStrictEqual } from "node:assert/strict";
import { connect } from "generated";
import { peakMegabytes } from "./peak-memory.js";

const [url, count] = [process.argv[2], Number(process.argv[3])];

function* readings() {
  for (let n = 0; n < count; n++) {
    const takenAt = new Date(1_700_000_000_000 + n * 1000);
    yield { sensor: `sensor-${n % 977}`, value: n, price: "19.99", takenAt, valid: n % 3 > 0 };
  }
}

const figures = {};

async function phase(name, work) {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(usage);
  figures[`${name} s`] = Math.round((performance.now() - start) / 100) / 10;
  figures[`${name} CPU s`] = Math.round((user + system) / 100_000) / 10;
  figures[`peak MB after ${name}`] = peakMegabytes();
}

const db = await connect(url, { recreate: true });
figures["MB at start"] = peakMegabytes();
await phase("load", async () => deepStrictEqual(await db.reading.bulkInsert(readings()), count));
await phase("stream", async () => {
  let [seen, sum] = [0, 0];
  for await (const { value } of db.reading.query().stream()) {
    seen++;
    sum += value;
  }
  deepStrictEqual([seen, sum], [count, (count * (count - 1)) / 2]);
});
await db.close();
console.log(JSON.stringify(figures));
