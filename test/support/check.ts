import * as assert from "uvu/assert";
import { renderDiagnostics } from "../../compiler/diagnostics/index.js";
import { check } from "./compiler.js";

export const SCHEMA_FILE = "schema.dsm";

export function checkText(text) {
  return check([{ path: SCHEMA_FILE, text }]);
}

/** The checked model of a text that must have no error. */
export function schemaOf(text) {
  const { schema, diagnostics } = checkText(text);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  assert.is(renderDiagnostics(errors, [{ path: SCHEMA_FILE, text }]), "");
  return schema;
}

export function codesOf(text) {
  return checkText(text).diagnostics.map(({ code }) => code);
}

/** Applies a fix whose edits are all in `text`. */
export function applyFix(text, { edits }) {
  // From the end, and a removal before an insertion at the same place.
  const ordered = edits.toSorted(
    (a, b) => b.location.start - a.location.start || b.location.end - a.location.end,
  );
  return ordered.reduce(
    (result, { location, text }) =>
      result.slice(0, location.start) + text + result.slice(location.end),
    text,
  );
}
