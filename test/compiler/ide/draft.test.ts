import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { draftOf } from "../../../compiler/ide/draft.js";
import { complete } from "../../../compiler/ide/index.js";
import { CURSOR, cursorIn, shop } from "../../support/ide.js";
import { runs } from "../../support/syntax.js";

const TEXT = `${Object.values(shop).join("\n")}\nmodel Last { id: Nothing @id }\n`;
const whole = (text, offset = 0) =>
  cursorIn({ "a.dsm": text.slice(0, offset) + CURSOR + text.slice(offset) });
const base = whole(TEXT);
const { path } = base.file.source;

const listed = (diagnostics) =>
  diagnostics.map(({ code, location }) => `${code} ${location.start}-${location.end}`).sort();

test("a draft has the edit's own diagnostics, and the others at their new places", () => {
  const text = TEXT.replace("sum(l.price)", "sum(l.priceless)");
  const { diagnostics } = draftOf(base.analysis, { path, text });
  assert.equal(diagnostics.map(({ code }) => code).sort(), ["unknown-column", "unknown-type"]);
  assert.equal(listed(diagnostics), listed(whole(text).analysis.diagnostics));
});

test("in the edited declarations, a draft agrees with a whole check", () => {
  const typed = fc.constantFrom("", "x", " ", ".", "@", "(", ",", "\n", "?", "1", " id");
  const property = fc.property(
    fc.noBias(fc.nat(TEXT.length)),
    fc.nat(3),
    typed,
    (start, cut, added) => {
      const text = TEXT.slice(0, start) + added + TEXT.slice(start + cut);
      const offset = start + added.length;
      const draft = draftOf(base.analysis, { path, text });
      const { region } = draft;
      const exact = whole(text, offset);
      const inRegion = ({ location }) =>
        region.start <= location.start && location.start < region.end;
      assert.equal(
        listed(draft.diagnostics.filter(inRegion)),
        listed(exact.analysis.diagnostics.filter(inRegion)),
      );

      fc.pre(region.start <= offset && offset <= region.end);
      const labels = (cursor) =>
        complete(cursor)
          ?.items.map(({ label }) => label)
          .sort();
      assert.equal(labels({ analysis: draft, file: draft.trees.get(path), offset }), labels(exact));
    },
  );
  fc.assert(property, runs(80));
});

test.run();
