// The long run of the migration property tests:
//   npx tsx test/compiler/migrate/chains/run.ts [chains] [first seed] [sqlite | postgres | both] [branches]
import { backends } from "../../../support/backends.js";
import { startPostgres } from "../../../support/postgres-server.js";
import { openDatabase } from "../support/database.js";
import { walkBranches } from "./branches.js";
import { newTally, walkChain } from "./walk.js";

const [count = "5000", first = "1", only = "both", kind] = process.argv.slice(2);
const chosen = backends.filter(({ name }) => only === "both" || name === only);
const needsServer = !process.env.DSM_TEST_POSTGRES && only !== "sqlite";
const server = needsServer ? await startPostgres() : undefined;
process.env.DSM_TEST_POSTGRES ??= server?.url;

let failures = 0;
for (const backend of chosen) {
  const db = await openDatabase(backend);
  const tally = kind === "branches" ? { merged: 0, conflicts: 0, refused: 0 } : newTally();
  const started = Date.now();
  for (let done = 1; done <= Number(count); done++) {
    const walk = kind === "branches" ? walkBranches : walkChain;
    await walk(db, Number(first) + done - 1, tally).catch((error) => {
      failures++;
      console.log(error.message);
    });
    if (done % 250 !== 0 && done !== Number(count)) continue;
    const seconds = Math.round((Date.now() - started) / 1000);
    console.log(`${backend.name}: ${done} chains, ${seconds} s`, JSON.stringify(tally));
  }
  await db.close();
}
console.log(`${failures} failed`);
await server?.stop();
process.exit(failures > 0 ? 1 : 0);
