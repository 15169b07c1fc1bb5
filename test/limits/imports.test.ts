import { deepStrictEqual as equal, match, rejects } from "node:assert/strict";
import { test } from "uvu";
import { Conventions } from "../../compiler/tools/transfer/import/conventions.js";
import { csvReader } from "../../compiler/tools/transfer/import/csv-rows.js";
import { jsonReader } from "../../compiler/tools/transfer/import/json-rows.js";
import { FormModel } from "../../runtime/forms/form-model.js";

const model = new FormModel({
  name: "M",
  label: "M",
  fields: [{ name: "at", label: "At", type: "time" }],
});
const conventions = new Conventions({});
const readers = {
  csv: csvReader("at\n", model, conventions),
  json: jsonReader(model, conventions),
};

async function read(format, chunks) {
  const rows = [];
  for await (const next of readers[format](chunks)) rows.push(next());
  return rows;
}

async function* endless(start) {
  const chunk = "a".repeat(1 << 20);
  for (yield start; ;) yield chunk;
}

const refusesEndless = (format, start) => () =>
  rejects(read(format, endless(start)), /Line 2: the row is longer than 128 MB/);

test("a JSON row that never ends is refused at its limit", refusesEndless("json", '\n{"at": "'));

// The CSV parser takes seconds to get that far, so this is left to a long run.
if (process.env.DSM_FUZZ_RUNS) test("so is a CSV row", refusesEndless("csv", 'at\n"'));

// Where any of these takes the square of its length, the suite does not finish.
test("a long cell, or a row with many faults, is refused in step with its size", async () => {
  for (const cell of [`${" ".repeat(1e6)}x`, `1:00:00.${"0".repeat(1e6)}1`]) {
    const [{ problems }] = await read("csv", [`at\n"${cell}"`]);
    match(problems[0].message, /must/);
  }
  const plain = Object.fromEntries(Array.from({ length: 2e5 }, (_, at) => [`f${at}`, 1]));
  equal(model.fromPlain(plain, "update").problems[0], {
    field: "f0",
    message: "is not a known field",
  });
});

test.run();
