import type { EmittedFile } from "./code/source-file.js";
import { blockObject, docComment, memberName, objectKey, quote } from "./code/text.js";
import { openModule, type Context, type Project } from "./context.js";
import { interfaceOf } from "./field-interfaces.js";
import { queriesClass } from "./queries/index.js";
import { seedsExport } from "./seeds.js";
import { urlSetting } from "./stores.js";

/** `connect`, and everything that `modules` export. */
export function emitIndex(project: Project, modules: readonly EmittedFile[]): EmittedFile {
  const context = openModule(project, "index");
  const { file, names } = context;
  const models = [...project.schema.models.values(), ...project.schema.views.values()];
  const queries = queriesClass(project);
  const own = (name: string): string => names.own(name, "index").name;
  const [repositories, tables, database] = [own("Repositories"), own("Tables"), own("Database")];
  const handle = (type: string): string => `${file.runtimeType(type)}<${repositories}, ${tables}>`;
  const table = (name: string, members: string[], doc: string): string =>
    members.length > 0 ? interfaceOf(name, members, doc) : `export type ${name} = object;`;

  return file.finish([
    modules
      .map(({ path }) => `export * from ${file.specifier(path.replace(/\.ts$/, ""))};`)
      .join("\n"),
    table(
      tables,
      models
        .filter(({ store }) => store === undefined)
        .map(
          (model) => `${memberName(model.table)}: ${file.type(names.type(model.name, "Table"))};`,
        ),
      "The tables as `db.kysely` knows them.",
    ),
    table(
      repositories,
      models
        .map(({ name, doc, repository }) => {
          const type = file.type(names.type(name, "Repository"));
          return `${docComment(doc)}readonly ${memberName(repository)}: ${type};`;
        })
        .concat(queries ? `readonly queries: ${file.type(queries)};` : []),
      "",
    ),
    `export type ${database} = ${handle("Database")};`,
    `/** What \`db\`, a transaction and a unit of work have in common. */
    export type ${own("Transaction")} = ${handle("Handle")};`,
    `export type ${own("UnitOfWork")} = ${handle("UnitOfWork")};`,
    `const project: ${file.runtimeType("ProjectDefinition")} = ${projectDefinition(context)};`,
    `/** Opens the database at \`url\`, or at the schema's own URL. */
    export function connect(
      url?: string,
      options?: ${file.runtimeType("ConnectOptions")}<${database}>,
    ): ${names.global("Promise")}<${database}> {
      return ${file.runtimeValue("connect")}(project, url, options);
    }`,
  ]);
}

function projectDefinition(context: Context): string {
  const { file, names, schema, options } = context;
  const queries = queriesClass(context);
  const seeds = seedsExport(context);
  const entries = [...schema.models.values(), ...schema.views.values()].map(
    ({ name, repository }) => {
      const definition = file.value(names.value(name, "Definition"));
      return `${objectKey(repository)}: [${definition}, ${file.value(names.type(name, "Repository"))}]`;
    },
  );
  return blockObject([
    `url: ${urlSetting(schema.settings.url)}`,
    options.schemaFile !== undefined && `schemaFile: ${quote(options.schemaFile)}`,
    file.value({ name: "migrations", module: "migrations" }),
    schema.stores && file.value({ name: "stores", module: "stores" }),
    `repositories: ${blockObject(entries)}`,
    queries && `queries: ${file.value(queries)}`,
    seeds && `seeds: ${file.value(seeds)}`,
  ]);
}
