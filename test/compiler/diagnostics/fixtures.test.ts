// DSM_UPDATE=1 writes today's diagnostics into the fixtures. Read the diff before committing it.
import { writeFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { syntax } from "../../../compiler/diagnostics/catalogue/syntax.js";
import { applyFix, checkText } from "../../support/check.js";
import { annotate, diagnosticFixtures } from "../../support/diagnostic-fixtures.js";

for (const { name, path, annotated, text } of diagnosticFixtures) {
  test(`${name} gives the diagnostics written in it`, () => {
    const actual = annotate(text, checkText(text).diagnostics);
    if (process.env.DSM_UPDATE && actual !== annotated) writeFileSync(path, actual);
    else assert.fixture(actual, annotated);
  });

  test(`${name}: each fix removes its diagnostic and keeps the file readable`, () => {
    const before = checkText(text).diagnostics;
    const syntaxErrors = (diagnostics) => diagnostics.filter(({ code }) => code in syntax).length;
    for (const { message, fixes } of before) {
      const copies = (diagnostics) => diagnostics.filter((each) => each.message === message).length;
      for (const fix of fixes) {
        const after = checkText(applyFix(text, fix)).diagnostics;
        assert.ok(copies(after) < copies(before), `"${fix.title}" leaves: ${message}`);
        assert.ok(syntaxErrors(after) <= syntaxErrors(before), `"${fix.title}" breaks the syntax`);
      }
    }
  });
}

test.run();
