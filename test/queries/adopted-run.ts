// npx tsx test/queries/adopted-run.ts FIRST-SEED LAST-SEED
import { withServers } from "./support/with-servers.js";

const [first = 1, last = first] = process.argv.slice(2);

await withServers(async () => {
  // The list of backends is made on import, from the servers that are running by then.
  const { backends } = await import("../support/backends.js");
  const { compareWithPlain } = await import("./support/compare-with-plain.js");
  let failed = false;
  for (const backend of backends) {
    const totals = { generated: 0, compared: 0, indexed: 0, rows: 0, problems: 0 };
    for (let seed = Number(first); seed <= Number(last); seed++) {
      const { problems, ...counts } = await compareWithPlain({ backend, seed, count: 400 });
      for (const problem of problems) console.log(`${backend.name}, seed ${seed}: ${problem}\n`);
      for (const [name, count] of Object.entries(counts)) totals[name] += count;
      totals.problems += problems.length;
    }
    console.log(backend.name, totals);
    failed ||= totals.problems > 0;
  }
  return failed;
});
