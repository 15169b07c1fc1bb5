import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as language from "../../../compiler/check/language/index.js";
import { codesOf } from "../../support/check.js";
import { repositoryRoot } from "../../support/scratch.js";

const manual = readFileSync(join(repositoryRoot, "docs/language.md"), "utf8");

test("the manual's examples have no diagnostics", () => {
  const examples = [...manual.matchAll(/^```dsm\n(.*?)^```/gms)].map((match) => match[1]);
  assert.ok(examples.length > 0);
  for (const example of examples) assert.equal(codesOf(example), [], example);
});

test("the manual names every attribute, type and setting", () => {
  const { attributes, builtInTypes, databaseSettings, seedParameters } = language;
  const things = [...attributes.values(), ...builtInTypes, ...databaseSettings, ...seedParameters];
  const absent = things.filter(({ name }) => !new RegExp(`\`${name}\\b`).test(manual));
  assert.equal(absent, []);
});

test("the table says which attributes suit a place, and how they are written", () => {
  const names = (...place) => language.attributesFor(...place).map(({ name }) => name);
  assert.equal(names("member", "enum"), ["@was", "@value", "@label"]);
  assert.equal(names("block", "type"), ["@@unique", "@@index", "@@references", "@@check"]);
  assert.is(language.signatureOf(language.attributes.get("@@id")), "@@id([fields], name:)");
});

test.run();
