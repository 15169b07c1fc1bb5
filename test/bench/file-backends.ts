// What opening a folder and committing one row cost, by the number of rows.
// `npx tsx test/bench/file-backends.ts [rows...]`
import { openDriver } from "../../runtime/drivers/open.js";
import { assets, json } from "../support/backends.js";

const COMMITS = 20;
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 1000, 10_000];

/** The processor's time, which leaves out the wait for the disk. */
async function milliseconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

for (const backend of [json, assets]) {
  for (const rows of sizes) {
    const url = await backend.createUrl();
    await backend.sql(
      url,
      `create table item (id integer primary key, name text, price decimal(10,2), stock integer);
      with recursive n(i) as (select 1 union all select i + 1 from n where i < ${rows})
      insert into item select i, 'Item number ' || i, 9.5, 0 from n`,
    );
    let driver;
    const open = await milliseconds(async () => (driver = await openDriver(url)));
    const update = { sql: "update item set stock = stock + 1 where id = 1", writes: true };
    const commits = await milliseconds(async () => {
      for (let count = 0; count < COMMITS; count++) await driver.run(update, []);
    });
    await driver.close();
    const commit = (commits / COMMITS).toFixed(1);
    console.log(`${backend.name}, ${rows} rows: open ${open.toFixed(0)} ms, commit ${commit} ms`);
  }
}
