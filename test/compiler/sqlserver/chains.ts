import { writeHints } from "../migrate/chains/hints.js";
import { mutate } from "../migrate/chains/mutations.js";
import { randomOf } from "../migrate/chains/random.js";
import { render } from "../migrate/chains/render.js";
import { errorsOf, Versions } from "./support.js";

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
