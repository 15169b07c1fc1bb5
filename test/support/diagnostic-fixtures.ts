// A fixture is a schema with its diagnostics written under their lines, as `//~` comments.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LineIndex } from "../../compiler/diagnostics/index.js";
import { repositoryRoot } from "./scratch.js";

const folder = join(repositoryRoot, "fixtures/diagnostics");

export const diagnosticFixtures = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith(".dsm"))
  .sort()
  .map((name) => {
    const path = join(folder, name);
    const annotated = readFileSync(path, "utf8");
    return { name, path, annotated, text: annotated.replace(/^[ \t]*\/\/~.*\n/gm, "") };
  });

export function annotate(text, diagnostics) {
  const index = new LineIndex(text);
  const lines = text.split("\n").map((line) => [line]);
  for (const diagnostic of diagnostics) {
    // A diagnostic at the very end belongs to the last line that has text.
    const at = Math.min(diagnostic.location.start, text.length - 1);
    const group = lines[index.positionAt(at).line - 1];
    const indent = /^[ \t]*/.exec(group[0])[0];
    for (const note of notesFor(text, diagnostic)) {
      group.push(`${indent}//~ ${note.replace(/\p{Cc}/gu, " ")}`);
    }
  }
  return lines.flat().join("\n");
}

function notesFor(text, { severity, code, message, location, help, related, fixes }) {
  const marked = ({ start, end }) => `«${text.slice(start, end).split("\n")[0]}»`;
  return [
    `${severity}[${code}] ${marked(location)} ${message}`,
    ...related.map((note) => `  see ${marked(note.location)}: ${note.message}`),
    ...(help === undefined ? [] : [`  help: ${help}`]),
    ...fixes.map(({ title }) => `  fix: ${title}`),
  ];
}
