import { connect } from "bench-dsmc-client";
import { median } from "../report/results.js";
import { rowsOf, visitAt } from "./data.js";

const SIZES = [100, 1000, 10_000];

/** The processor's time, which leaves out the wait for the disk. */
async function milliseconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The sizes take turns, so that none has the benefit of a warmer process. */
async function printRow(name, rounds, subjects, work) {
  const samples = subjects.map(() => []);
  for (let round = 1; round <= rounds; round++) {
    for (const [at, subject] of subjects.entries()) {
      samples[at].push(await milliseconds(() => work(subject, round)));
    }
  }
  console.log(
    `| ${name} | ${samples.map((each) => `${median(each).toFixed(1)} ms`).join(" | ")} |`,
  );
}

const open = (url) => connect(url, { checkMigrations: false });

console.log(`| rows | ${SIZES.map((size) => size.toLocaleString("en")).join(" | ")} |`);
console.log(`| --- |${" --- |".repeat(SIZES.length)}`);
for (const layout of ["assets", "json"]) {
  const urls = SIZES.map((size) => `${layout}:${layout}-${size}`);
  const dbs = [];
  for (const [at, url] of urls.entries()) {
    const loader = await connect(url, { recreate: true, synchronous: "off" });
    await loader.visit.bulkInsert(rowsOf(SIZES[at], visitAt));
    await loader.close();
    dbs.push(await open(url));
  }
  await printRow(`\`${layout}:\`, commit of one row`, 25, dbs, (db, id) =>
    db.visit.update(id, { seconds: -id }),
  );
  for (const db of dbs) await db.close();
  await printRow(`\`${layout}:\`, open`, 3, urls, async (url) => (await open(url)).close());
}
