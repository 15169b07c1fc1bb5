import type { Model } from "../../schema/schema.js";
import type { Search } from "../../schema/search.js";
import type { EmittedFile, Export } from "../code/source-file.js";
import { inlineObject, quote, quoteAll } from "../code/text.js";
import { openModule, type Context, type Project } from "../context.js";
import { emitQuery } from "./query.js";

const MODULE = "queries";

/** The class behind `db.queries`, where the project has queries outside its models. */
export function queriesClass({ schema, names }: Project): Export | undefined {
  return schema.queries.some(({ model }) => model === undefined)
    ? names.own("Queries", MODULE)
    : undefined;
}

export function emitQueries(project: Project): EmittedFile[] {
  const exported = queriesClass(project);
  if (!exported) return [];
  const context = openModule(project, MODULE);
  const { declarations, body } = membersOf(context, undefined, MODULE);
  const base = context.file.runtimeValue("Queries");
  return [
    context.file.finish([
      ...declarations,
      `export class ${exported.name} extends ${base} {\n${body}\n}`,
    ]),
  ];
}

/** What a repository class has of its own, and the declarations that must stand before it. */
export function repositoryMembers(
  context: Context,
  model: Model,
): { declarations: string[]; body: string } {
  const { declarations, body } = membersOf(
    context,
    model.name,
    context.names.of(model.name).module,
  );
  return {
    declarations,
    body: model.search ? `${searchMethod(context, model, model.search)}\n\n${body}` : body,
  };
}

function membersOf(
  context: Context,
  model: string | undefined,
  module: string,
): { declarations: string[]; body: string } {
  const emitted = context.schema.queries
    .filter((query) => query.model === model)
    .map((query) => emitQuery(context, query, module));
  return {
    declarations: emitted.flatMap(({ declarations }) => declarations),
    body: emitted.map(({ member }) => member).join("\n\n"),
  };
}

function searchMethod({ file, names }: Context, model: Model, search: Search): string {
  const definition = inlineObject([
    `name: ${quote(search.name)}`,
    `columns: ${quoteAll(search.columns)}`,
    `tokenizer: ${quote(search.tokenizer)}`,
    `language: ${quote(search.language)}`,
  ]);
  const result = `${file.runtimeType("SearchQuery")}<${names.type(model.name, "Model").name}, Options>`;
  return `/** The rows that have every word of \`text\`, best first. Any text is a valid search. */
  search<const Options extends ${file.runtimeType("SearchOptions")}>(text: string, options?: Options): ${result} {
    return ${file.runtimeValue("search")}(this, ${definition}, text, options);
  }`;
}
