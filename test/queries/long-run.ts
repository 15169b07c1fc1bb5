// npx tsx test/queries/long-run.ts FIRST-SEED LAST-SEED [query|"pasted query"|write|view|computed]...
import { withServers } from "./support/with-servers.js";

const COUNTS = { query: 300, "pasted query": 200, write: 200, view: 150, computed: 60 };

const [first = 1, last = first, ...chosen] = process.argv.slice(2);

await withServers(async () => {
  // The list of backends is made on import, from the servers that are running by then.
  const { compareBackends } = await import("./support/compare-backends.js");
  let failed = false;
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
  return failed;
});
