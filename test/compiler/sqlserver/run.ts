// The long run of the random chains:
//   npx tsx test/compiler/sqlserver/run.ts [chains] [first seed] [parse]
import { randomScripts } from "./random.js";
import { assertParses } from "./grammar.js";

const [count = "500", first = "1", parse] = process.argv.slice(2);
let [scripts, failures] = [0, 0];
for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  try {
    const made = randomScripts(seed);
    if (parse) made.forEach(assertParses);
    scripts += made.length;
  } catch (error) {
    failures++;
    console.log(`Seed ${seed}: ${error.message}\n${error.details ?? ""}`);
  }
}
console.log(`${scripts} scripts passed, ${failures} chains failed`);
process.exit(failures > 0 ? 1 : 0);
