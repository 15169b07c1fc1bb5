import { queryGenerator } from "../../queries/support/generate-query.js";
import { labSchema } from "../../queries/support/lab.js";
import { createRandom } from "../../queries/support/random.js";
import { check } from "../../support/compiler.js";
import { writeHints } from "../migrate/chains/hints.js";
import { mutate } from "../migrate/chains/mutations.js";
import { randomOf } from "../migrate/chains/random.js";
import { render } from "../migrate/chains/render.js";
import { errorsOf, forSqlServer, Versions } from "./support.js";

const START = ["addEnum", "addModel", "addModel", "addReference"];
const STEPS = 5;

/** The scripts of a chain of random changes, each of which has passed through the catalogue. */
export function randomScripts(seed) {
  const random = randomOf(seed);
  const versions = new Versions();
  const scripts = [];
  let current = { nextId: 1, enums: [], models: [], views: [] };
  while (versions.recorded.length < STEPS) {
    const draft = structuredClone(current);
    const names = scripts.length === 0 ? START : Array(1 + random.below(5)).fill(undefined);
    for (const name of names) mutate(draft, random, name);
    if (!writeHints(current, draft) || errorsOf(render(draft)).length > 0) continue;
    scripts.push(...Object.values(versions.next(render(draft))));
    current = draft;
  }
  return scripts;
}

/** The SQL of those among some random views that the compiler accepts. */
export function randomViews(seed, count) {
  const next = queryGenerator(createRandom(seed), { forView: true });
  const views = Array.from({ length: count }, (_, place) => `view V${place} { ${next().text} }`);
  const text = forSqlServer([labSchema, ...views].join("\n"));
  return [...check([{ path: "lab.dsm", text }]).schema.views.values()].map(
    (view) => view.sql.sqlserver,
  );
}
