// npx tsx test/queries/long-run.ts FIRST-SEED LAST-SEED [query|write|view|computed]...
import { hasMariadb, startMariadb } from "../support/mariadb-server.js";
import { startPostgres } from "../support/postgres-server.js";
import { compareBackends } from "./support/compare-backends.js";

const COUNTS = { query: 300, write: 200, view: 150, computed: 60 };

const [first = 1, last = first, ...chosen] = process.argv.slice(2);
const servers = [];
for (const [variable, start] of [
  ["DSM_TEST_POSTGRES", startPostgres],
  ["DSM_TEST_MYSQL", hasMariadb && startMariadb],
]) {
  if (process.env[variable] || !start) continue;
  servers.push(await start());
  process.env[variable] = servers.at(-1).url;
}
let failed = false;
try {
  for (const as of chosen.length > 0 ? chosen : Object.keys(COUNTS)) {
    const totals = { generated: 0, accepted: 0, onMysql: 0, overflowed: 0, rows: 0, problems: 0 };
    for (let seed = Number(first); seed <= Number(last); seed++) {
      const { problems, ...counts } = await compareBackends({ seed, count: COUNTS[as], as });
      for (const problem of problems) console.log(`seed ${seed}: ${problem}\n`);
      for (const [name, count] of Object.entries(counts)) totals[name] += count;
      totals.problems += problems.length;
    }
    console.log(as, totals);
    failed ||= totals.problems > 0;
  }
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
process.exit(failed ? 1 : 0);
