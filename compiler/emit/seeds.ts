import type { ColumnField, Field, Seed, SeedRow } from "../schema/schema.js";
import type { DefaultValue } from "../schema/types.js";
import type { EmittedFile, Export } from "./code/source-file.js";
import { blockObject, docComment, inlineObject, objectKey, quote, quoteAll } from "./code/text.js";
import { modelNamed, openModule, type Context, type Project } from "./context.js";
import { defaultValue, type MemberForm } from "./value-definitions.js";

const MODULE = "seeds";

type Values = ReadonlyMap<string, DefaultValue>;

/** What the project's definition has as `seeds`, where the schema has `seed` blocks. */
export function seedsExport({ schema, names }: Project): Export | undefined {
  return schema.seeds.length > 0 ? names.own("seeds", MODULE) : undefined;
}

export function emitSeeds(project: Project): EmittedFile[] {
  const exported = seedsExport(project);
  if (!exported) return [];
  const context = openModule(project, MODULE);
  const type = `readonly ${context.file.runtimeType("SeedDefinition")}[]`;
  const seeds = project.schema.seeds.map((seed) => docComment(seed.doc) + seedOf(context, seed));
  return [
    context.file.finish([`export const ${exported.name}: ${type} = [\n${seeds.join(",\n")}\n];`]),
  ];
}

function seedOf(context: Context, seed: Seed): string {
  const models = new Set(seed.rows.map(({ model }) => model));
  const singles = [...models].filter((name) => modelNamed(context, name).kind === "single");
  return blockObject([
    `name: ${quote(seed.name)}`,
    seed.environments && `env: ${quoteAll(seed.environments)}`,
    seed.after.length > 0 && `after: ${quoteAll(seed.after)}`,
    seed.order !== 0 && `order: ${seed.order}`,
    `version: ${seed.version}`,
    singles.length > 0 && `singles: ${quoteAll(singles)}`,
    `rows: () => [\n${seed.rows.map((row) => rowOf(context, row)).join(",\n")}\n]`,
  ]);
}

function rowOf(context: Context, row: SeedRow): string {
  const values = new Map(row.values.map(({ field, value }) => [field.column, value]));
  return `[${quote(row.model)}, ${objectOf(context, modelNamed(context, row.model).fields, values)}]`;
}

function objectOf(context: Context, fields: readonly Field[], values: Values): string {
  return inlineObject(
    fields.map((field) => {
      const text = fieldValue(context, field, values);
      return text !== undefined && `${objectKey(field.name)}: ${text}`;
    }),
  );
}

function fieldValue(context: Context, field: Field, values: Values): string | undefined {
  if (field.kind === "ignored") return undefined;
  if (field.kind === "column") {
    const value = values.get(field.column);
    return value && columnValue(context, field, value);
  }
  const given = writableColumns(field).map(({ column }) => values.get(column));
  if (field.optional && given.every(isNull)) return "null";
  return given.some(Boolean) ? objectOf(context, field.fields, values) : undefined;
}

function writableColumns(field: Field): ColumnField[] {
  if (field.kind === "embedded") return field.fields.flatMap(writableColumns);
  return field.kind === "column" && !field.computed ? [field] : [];
}

function isNull(value: DefaultValue | undefined): boolean {
  return value?.kind === "constant" && value.value === null;
}

function columnValue(context: Context, field: ColumnField, value: DefaultValue): string {
  if (value.kind === "sql") return `(sql) => sql(${quote(value.text)})`;
  if (isNull(value)) return "null";
  const form: MemberForm = (each, stored) => converted(context, each, stored);
  const text = form(field, defaultValue(context, field, value, form)!);
  return value.kind === "constant" ? text : `() => ${text}`;
}

/** The schema holds a custom scalar's stored form, and a repository takes the program's. */
function converted({ file, names }: Context, field: ColumnField, stored: string): string {
  if (field.scalar === undefined) return stored;
  const converter = file.value(names.value(field.scalar, "Converter"));
  return field.type.kind === "list"
    ? `${stored}.map((item) => ${converter}.decode(item))`
    : `${converter}.decode(${stored})`;
}
