import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  createDiagnostic,
  diagnosticsToJson,
  renderDiagnostics,
  suggest,
  summarize,
} from "../../../compiler/diagnostics/index.js";
import { checkText, SCHEMA_FILE } from "../../support/check.js";

/** Renders one diagnostic at the «marked» text. */
function render(marked, options) {
  const text = marked.replace(/[«»]/g, "");
  const location = { file: "a.dsm", start: marked.indexOf("«"), end: marked.indexOf("»") - 1 };
  const diagnostic = createDiagnostic("unknown-seed", location, {
    name: text.slice(location.start, location.end),
  });
  return renderDiagnostics([diagnostic], [{ path: "a.dsm", text }], options).split("\n");
}

test("a diagnostic shows its place, its line, related places and help", () => {
  const text = "model A {\n  id: int @id\n  id: int\n}\n";
  const shown = renderDiagnostics(checkText(text).diagnostics, [{ path: SCHEMA_FILE, text }]);
  assert.equal(shown.split("\n"), [
    "schema.dsm:3:3: error[duplicate-name]: `id` is declared twice in `A`.",
    "   3 |   id: int",
    "     |   ^^",
    "  schema.dsm:2:3: first declared here",
    "   2 |   id: int @id",
    "     |   --",
    "  help: Rename or remove one of them.",
  ]);
});

test("the underline allows for tabs, wide and combining characters", () => {
  assert.equal(render("\t顧客 e\u0301 «名😀» x").slice(1), [
    "   1 |     顧客 e\u0301 名😀 x",
    "     |            ^^^^",
  ]);
});

test("every kind of line end counts once, and a byte-order mark not at all", () => {
  for (const end of ["\n", "\r\n", "\r"]) {
    assert.equal(render(`a${end}${end}b «c»${end}d`), render("a\n\nb «c»\nd"));
  }
  assert.match(render("a\r\rb «c»")[0], "a.dsm:3:3:");
  assert.equal(render("\uFEFFa «b»"), render("a «b»"));
});

test("control characters are spelled out, in the line and in the message", () => {
  const [message, line, underline] = render("\u001b[2J «\u202eb»");
  assert.match(message, "`\\u202eb`");
  assert.equal([line, underline], ["   1 | \\u001b[2J \\u202eb", "     |           ^^^^^^^"]);
});

test("empty ranges, ranges over several lines and very long lines stay readable", () => {
  assert.equal(render("ab«»").slice(1), ["   1 | ab", "     |   ^"]);
  assert.equal(render("a «bc\nde»").slice(1), ["   1 | a bc", "     |   ^^"]);
  const [, line, underline] = render(`${"a".repeat(5000)}«X»${"b".repeat(5000)}`);
  assert.ok(line.length < 140);
  assert.is(line.indexOf("X"), underline.indexOf("^"));
});

test("colour is added only on request", () => {
  assert.not.match(render("«a»").join(), "\u001b[");
  assert.match(render("«a»", { color: true }).join(), "\u001b[31m");
});

test("a file with no text is only named", () => {
  const diagnostic = createDiagnostic(
    "unknown-seed",
    { file: "x", start: 0, end: 0 },
    { name: "a" },
  );
  const shown = renderDiagnostics([diagnostic], [], { displayPath: (file) => `./${file}` });
  assert.is(shown, "./x: error[unknown-seed]: There is no seed called `a`.");
  assert.is(summarize([diagnostic, diagnostic, { severity: "warning" }]), "2 errors, 1 warning");
});

test("the JSON form counts from 1 and carries the fixes", () => {
  const text = "model A {\r\n  id: itn @id\r\n}";
  const place = { file: SCHEMA_FILE, line: 2, column: 7, endLine: 2, endColumn: 10 };
  assert.equal(diagnosticsToJson(checkText(text).diagnostics, [{ path: SCHEMA_FILE, text }]), [
    {
      code: "unknown-type",
      severity: "error",
      message: "There is no type called `itn`.",
      help: "Did you mean `int`?",
      ...place,
      fixes: [{ title: "Change to `int`", edits: [{ ...place, text: "int" }] }],
    },
  ]);
});

test("a suggestion is the nearest name, and only a near one", () => {
  assert.is(suggest("emial", ["id", "email", "serial"]), "email");
  assert.is(suggest("CREATED_AT", ["updatedAt", "createdAt"]), "createdAt");
  assert.is(suggest("colour", ["id", "name"]), undefined);
  assert.is(suggest("x", ["y"]), undefined);
});

test.run();
