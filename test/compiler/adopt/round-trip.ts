import * as assert from "uvu/assert";
import { mutate } from "../migrate/chains/mutations.js";
import { randomOf } from "../migrate/chains/random.js";
import { render } from "../migrate/chains/render.js";
import { InvalidSchema, schemaOf } from "../migrate/support/history.js";
import { databaseOf, ddlOf, driftOf, pulledFrom } from "./support.js";

const START = ["addEnum", "addModel", "addModel", "addReference"];
const CHANGES = 25;

/** A schema that has been through random changes, each of which the checker accepted. */
function randomSchema(seed, target) {
  const textOf = (draft) => `database Test { targets: [${target}] }\n${render(draft)}`;
  const random = randomOf(seed);
  let draft = { nextId: 1, enums: [], models: [], views: [] };
  for (const name of [...START, ...Array(CHANGES).fill(undefined)]) {
    const next = structuredClone(draft);
    mutate(next, random, name);
    try {
      schemaOf(textOf(next));
      draft = next;
    } catch (error) {
      if (!(error instanceof InvalidSchema)) throw error;
    }
  }
  return textOf(draft);
}

/** Each schema must describe, with nothing to spare, the database that the other one makes. */
export async function roundTrip(backend, seed) {
  const text = randomSchema(seed, backend.target);
  const original = schemaOf(text);
  const result = await pulledFrom(backend, ddlOf(original, backend.target));
  const copy = await databaseOf(backend, ddlOf(result.schema, backend.target));
  const { differences, unmanaged } = await driftOf(copy, original);
  // A full-text index is not pulled, but listed.
  const isSearch = (line) => line.includes("dsm_search_");
  const faults = [...result.leftOut, ...result.unmanaged, ...differences, ...unmanaged].filter(
    (line) => !isSearch(line),
  );
  assert.equal(
    faults,
    [],
    `seed ${seed} on ${backend.name}:\n${faults.join("\n")}\n${text}\n${result.text}`,
  );
}
