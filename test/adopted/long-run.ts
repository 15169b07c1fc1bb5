// npx tsx test/adopted/long-run.ts sqlite|postgres|mysql [FIRST-SEED] [COUNT] [TABLE]
// With a table, such as t7, only that table and those related to it are made.
import { mysql, postgres, sqlite } from "../support/backends.js";
import { startMariadb } from "../support/mariadb-server.js";
import { startPostgres } from "../support/postgres-server.js";
import { runSeed } from "./run-seed.js";
import { Tally } from "./tally.js";

const BACKENDS = {
  sqlite: [sqlite],
  postgres: [postgres, "DSM_TEST_POSTGRES", startPostgres],
  mysql: [mysql, "DSM_TEST_MYSQL", startMariadb],
};

const [name, first = 1, count = 1, only] = process.argv.slice(2);
if (!Object.hasOwn(BACKENDS, name) || !(Number(first) >= 0 && Number(count) >= 1)) {
  console.error("Give sqlite, postgres or mysql, a first seed and a count.");
  process.exit(2);
}
const [backend, variable, start] = BACKENDS[name];
const server = variable && !process.env[variable] ? await start() : undefined;
if (server) process.env[variable] = server.url;

const tally = new Tally();
try {
  for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
    await runSeed(backend, seed, tally, only);
  }
} finally {
  await server?.stop();
}
console.log(`${tally.describeFailures()}\n\n${tally.describeCounts()}`.trim());
process.exit(tally.failures.size > 0 ? 1 : 0);
