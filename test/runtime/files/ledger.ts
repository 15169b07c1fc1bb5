// A process for the kill tests: commits numbered entries for ever, and prints each once it returns.
import { writeSync } from "node:fs";
import { openDriver } from "../../../runtime/node.js";

const driver = await openDriver(process.argv[2]);
const connection = await driver.acquire();
const [[last]] = await connection.rows({ sql: "select max(n) from tally", writes: false }, []);
for (let n = last + 1; ; n++) {
  await connection.begin({});
  await connection.script(`update tally set n = ${n} where id = 1`);
  // Every third commit is of one file, which takes another way to the disk.
  if (n % 3 > 0) {
    await connection.script(`update tally set n = ${n};
      insert into entry values (${n}, hex(randomblob(500)));
      delete from entry where id <= ${n} - 9`);
  }
  await connection.commit();
  writeSync(1, `${n}\n`);
}
