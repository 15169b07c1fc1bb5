import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatMany } from "../../../compiler/cli/output/format-many.js";

const job = (text, options = {}) => ({
  text,
  options: { filepath: "a.ts", parser: "babel-ts", ...options },
});

test("threads give each text in its place, under its own settings", async () => {
  const jobs = [job("a( 1 )"), job("b( 2 )"), job("c( 3 )", { semi: false })];
  assert.equal(await formatMany(jobs, 2), ["a(1);\n", "b(2);\n", "c(3)\n"]);
  assert.equal(await formatMany([]), []);
});

test("a plugin that cannot be sent to a thread still works", async () => {
  const plugin = { parsers: {}, unsendable() {} };
  assert.equal(await formatMany([job("a"), job("b", { plugins: [plugin] })], 2), ["a;\n", "b;\n"]);
});

test("a failure in a thread names its file", async () => {
  const error = await formatMany([job("a"), job("(", { filepath: "b.ts" })], 2).catch((e) => e);
  assert.match(error.message, /^Prettier cannot format b\.ts/);
});

test.run();
