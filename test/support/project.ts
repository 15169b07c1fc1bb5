import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compile } from "../../compiler/compile.js";
import { renderDiagnostics } from "../../compiler/diagnostics/index.js";
import { repositoryRoot, scratchFolder, writeFiles } from "./scratch.js";

/** The files at the top of a folder under fixtures/. */
export function fixtureFiles(name) {
  const folder = join(repositoryRoot, "fixtures", name);
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(
    files.map((file) => [file.name, readFileSync(join(folder, file.name), "utf8")]),
  );
}

/** Compiles a schema's text, or a project's files by path, into a scratch folder. */
export function generateProject(schema) {
  const files = typeof schema === "string" ? { "schema.dsm": schema } : schema;
  const folder = scratchFolder(files);
  const sources = Object.entries(files)
    .filter(([path]) => path.endsWith(".dsm"))
    .map(([path, text]) => ({ path: join(folder, path), text }));
  const compiled = compile(sources, { root: folder });
  if (compiled.files.length === 0)
    throw new Error(renderDiagnostics(compiled.diagnostics, sources));
  const output = join(folder, "generated");
  writeFiles(output, Object.fromEntries(compiled.files.map(({ path, text }) => [path, text])));
  return { folder, output, schema: compiled.schema };
}

/** Compiles and imports a project. `open(backend)` gives a `db` on a new database, and its URL. */
export async function buildProject(schema) {
  const project = generateProject(schema);
  const generated = await import(pathToFileURL(join(project.output, "index.ts")).href);
  return {
    ...project,
    generated,
    async open(backend, options = {}) {
      const url = await backend.createUrl();
      return {
        url,
        db: await generated.connect(url, { recreate: true, ...backend.options, ...options }),
      };
    },
  };
}
