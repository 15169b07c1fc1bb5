// The long run of the migration property tests:
//   npx tsx test/compiler/migrate/chains/run.ts [chains] [first seed] [backends, such as sqlite,mysql] [branches]
import { driftOf } from "../../../runtime/migrations/support.js";
import * as backends from "../../../support/backends.js";
import { startMariadb } from "../../../support/mariadb-server.js";
import { startPostgres } from "../../../support/postgres-server.js";
import { openDatabase } from "../support/database.js";
import { walkBranches } from "./branches.js";
import { newTally, walkChain } from "./walk.js";

const [count = "5000", first = "1", names = "sqlite,postgres", kind] = process.argv.slice(2);
const chosen = names.split(",").map((name) => backends[name]);
const servers = [];
for (const [name, start] of Object.entries({ postgres: startPostgres, mysql: startMariadb })) {
  const variable = `DSM_TEST_${name.toUpperCase()}`;
  if (process.env[variable] || !names.includes(name)) continue;
  servers.push(await start());
  process.env[variable] = servers.at(-1).url;
}

let failures = 0;
for (const backend of chosen) {
  const db = await openDatabase(backend);
  db.afterStep = async (snapshot) => {
    // A folder has one writer, and SQLite stands for it here.
    if (backend.name !== backend.target) return;
    // On a new connection, as `verify` has: an old one keeps plans for tables that are gone.
    const { differences } = await driftOf(db.url, snapshot);
    if (differences.length > 0) throw new Error(differences.join("\n"));
  };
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
for (const server of servers) await server.stop();
process.exit(failures > 0 ? 1 : 0);
