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
  return [
    context.file.finish(classWithQueries(context, exported, context.file.runtimeValue("Queries"))),
  ];
}

/** The class of `model`'s repository, or of `db.queries`, after the declarations that it needs. */
export function classWithQueries(
  context: Context,
  { name, module }: Export,
  base: string,
  model?: Model,
): string[] {
  const emitted = context.schema.queries
    .filter((query) => query.model === model?.name)
    .map((query) => emitQuery(context, query, module));
  const search = model?.search ? `${searchMethod(context, model, model.search)}\n\n` : "";
  const body = search + emitted.map(({ member }) => member).join("\n\n");
  return [
    ...emitted.flatMap(({ declarations }) => declarations),
    `export class ${name} extends ${base} {\n${body}\n}`,
  ];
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
