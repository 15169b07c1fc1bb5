import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { hasErrors } from "../../../compiler/diagnostics/index.js";
import * as ide from "../../../compiler/ide/index.js";
import { CURSOR, cursorIn, firstMigration, shop } from "../../support/ide.js";
import { damaged, parseText, runs, schemasIn } from "../../support/syntax.js";

/** Asks all that an editor would, none of which may throw. */
function exercise(others, name, text, offset, onDisk) {
  const marked = text.slice(0, offset) + CURSOR + text.slice(offset);
  const cursor = cursorIn({ ...others, [name]: marked }, onDisk);
  if (parseText(text).errors.length > 0) assert.ok(hasErrors(cursor.analysis.diagnostics));
  const range = ide.complete(cursor)?.range ?? { start: offset, end: offset };
  assert.ok(range.start <= offset && offset <= range.end);
  ide.signatureHelp(cursor);
  ide.hover(cursor);
  ide.references(cursor);
  ide.codeActions(cursor, { start: offset, end: offset });
  ide.outline(cursor.file);
  ide.folds(cursor.file);
  ide.classifyNames(cursor);
  return cursor;
}

test("typing a file out gives diagnostics at each step, and never a crash", () => {
  for (const [name, text] of Object.entries(shop)) {
    for (let end = 0; end <= text.length; end++) {
      if (!/^\s\s$/.test(text.slice(end - 1, end + 1)))
        exercise(shop, name, text.slice(0, end), end);
    }
  }
});

test("damaged files give diagnostics, and never a crash", () => {
  const texts = [Object.values(shop).join("\n"), ...Object.values(schemasIn("grammar"))];
  const property = fc.property(damaged(texts), fc.noBias(fc.nat(9999)), (text, place) => {
    exercise({}, "a.dsm", text, place % (text.length + 1));
  });
  fc.assert(property, runs(100));
});

test("every name has a hover, and can be renamed without an error", () => {
  const onDisk = firstMigration(shop);
  for (const [name, text] of Object.entries(shop)) {
    const cursor = exercise(shop, name, text, 0, onDisk);
    for (const { location } of cursor.analysis.symbols.inFile(cursor.file.source.path)) {
      const here = { ...cursor, offset: location.start };
      assert.ok(ide.hover(here));
      assert.ok(ide.rename(here, "renamed").length > 0);
    }
  }
});

test.run();
