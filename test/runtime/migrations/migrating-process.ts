// Opens a database, says so, and migrates it when the test sends the bundle on standard input.
import { json } from "node:stream/consumers";
import { prepareDatabase } from "../../../runtime/migration-runner/index.js";
import { openDriver } from "../../../runtime/node.js";

async function main() {
  const driver = await openDriver(process.argv[2]);
  console.error("ready");
  const bundle = await json(process.stdin);
  const started = performance.now();
  const result = await prepareDatabase(driver, bundle, { migrate: true });
  console.log(JSON.stringify({ ...result, milliseconds: performance.now() - started }));
  await driver.close();
}

main();
