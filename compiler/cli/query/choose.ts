import { parse, walk, type Location, type SourceFile } from "../../../grammar/index.js";
import { check } from "../../check/index.js";
import { hasErrors, suggest, type Diagnostic } from "../../diagnostics/index.js";
import { dialects } from "../../dialects/index.js";
import { loadProject, type CheckedProject } from "../../project/load.js";
import { nodeHost } from "../../project/node-host.js";
import type { Schema } from "../../schema/index.js";
import type { Query } from "../../schema/query.js";
import { Failure, UsageError } from "../failure.js";
import { failureOf, locateProject, showDiagnostics } from "../load-project.js";

const AD_HOC = { path: "SQL", name: "dsmc query", opening: "query `dsmc query`() {" };

/** The query that `text` names or spells. There is none for SQL in the database's own terms. */
export function chooseQuery(
  text: string,
  path: string | undefined,
  native: boolean,
): { project: CheckedProject; query?: Query } {
  if (text.trim() === "") throw new UsageError("Give the name of a query, or some SQL.");
  const {
    checked: project,
    diagnostics,
    sources,
  } = loadProject(nodeHost, locateProject(path), dialects);
  if (!project) throw failureOf(diagnostics, sources);
  if (native) return { project };
  const named = findNamed(text, project.schema);
  if (named) return { project, query: named };

  const file = parse({ path: AD_HOC.path, text: `${AD_HOC.opening}${text}\n}` });
  const { models, views } = project.schema;
  let namesModel = false;
  walk(file.tree, (node) => {
    if (node.kind === "tableSource")
      namesModel ||= models.has(node.name.text) || views.has(node.name.text);
  });
  if (!namesModel) return { project };

  const checked = check(
    [...sources.filter((source) => source.path.endsWith(".dsm")), file],
    dialects,
  );
  const query = checked.schema.queries.find(({ name }) => name === AD_HOC.name);
  if (query && !hasErrors(checked.diagnostics))
    return { project: { ...project, schema: checked.schema }, query };
  const source: SourceFile = { path: AD_HOC.path, text };
  showDiagnostics(
    checked.diagnostics.filter(({ location }) => location.file === AD_HOC.path).map(withoutOpening),
    [source],
  );
  throw new Failure("Nothing was run. Add --native to send SQL to the database as it is.");
}

function findNamed(text: string, { queries, models }: Schema): Query | undefined {
  const namesOf = ({ name, model }: Query): string[] =>
    model === undefined
      ? [name, `queries.${name}`]
      : [`${model}.${name}`, `${models.get(model)!.repository}.${name}`];
  const exact = queries.find((query) => namesOf(query).includes(text));
  // No statement that gives or changes rows is one word.
  if (exact || !/^[\p{L}\p{N}_.]+$/u.test(text)) return exact;
  const [only, ...others] = queries.filter(({ name }) => name === text);
  if (only && others.length === 0) return only;
  const names = (only ? [only, ...others] : queries).map((query) => namesOf(query)[0]!);
  if (only)
    throw new UsageError(`Several models have a query ${text}. Write one of: ${names.join(", ")}.`);
  const meant = suggest(text, names);
  throw new UsageError(
    `There is no query called ${text}.${meant ? ` Did you mean ${meant}?` : ""}`,
  );
}

function withoutOpening(diagnostic: Diagnostic): Diagnostic {
  const { file, start, end } = diagnostic.location;
  const shift = (offset: number): number => Math.max(offset - AD_HOC.opening.length, 0);
  const location: Location = { file, start: shift(start), end: shift(end) };
  return { ...diagnostic, location, related: [] };
}
