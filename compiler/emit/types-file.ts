import type { Schema } from "../schema/index.js";
import type { Field, ObjectType } from "../schema/schema.js";
import type { EmittedFile } from "./code/source-file.js";
import {
  blockObject,
  docComment,
  inlineObject,
  objectKey,
  quote,
  quoteAll,
  recordEntry,
  union,
} from "./code/text.js";
import { openModule, type Context, type Project } from "./context.js";
import * as interfaces from "./field-interfaces.js";
import { interfaceOf } from "./field-interfaces.js";
import { definitionParts, typeParts } from "./value-definitions.js";

/** Every `type`, as an embedded field and as the shape of a JSON document. */
export function emitTypes(project: Project): EmittedFile {
  const context = openModule(project, "types");
  const embedded = embeddedTypes(project.schema);
  const sections = [...project.schema.types.values()].flatMap((type) => {
    if (type.variants) return unionSections(context, type, type.variants);
    const { name, fields, doc } = type;
    const variant = (suffix: string, members: string[]): string =>
      interfaceOf(project.names.type(name, suffix).name, members);
    return [
      interfaceOf(project.names.of(name).name, interfaces.rowMembers(context, fields), doc),
      variant("Insert", interfaces.insertMembers(context, fields)),
      embedded.has(name) && variant("Update", interfaces.updateMembers(context, fields)),
      variant("Filter", interfaces.filterMembers(context, fields)),
      shape(context, type),
    ];
  });
  return context.file.finish(sections);
}

/** Each variant is spelt out, so that it is one object type that narrows by `kind`. */
function unionSections(
  context: Context,
  { name, doc }: ObjectType,
  variants: readonly string[],
): string[] {
  const { file, names, schema } = context;
  const alternatives = (
    membersOf: (context: Context, fields: readonly Field[]) => string[],
    key = "kind",
  ): string =>
    variants
      .map((variant) => {
        const members = membersOf(context, schema.types.get(variant)!.fields);
        return `{\n${[`${key}: ${quote(variant)};`, ...members].join("\n")}\n}`;
      })
      .join(" | ");
  const shapes = variants.map(
    (variant) => `${objectKey(variant)}: ${names.value(variant, "Shape").name}`,
  );
  const tag = inlineObject([
    'type: "enum"',
    `members: ${quoteAll(variants)}`,
    `variants: () => (${inlineObject(shapes)})`,
  ]);
  return [
    `${docComment(doc)}export type ${names.of(name).name} = ${alternatives(interfaces.rowMembers)};`,
    `export type ${names.type(name, "Insert").name} = ${alternatives(interfaces.insertMembers)};`,
    `export type ${names.type(name, "Filter").name} = ${alternatives(interfaces.filterMembers, "kind?")} | { kind?: ${file.runtimeType("ValueFilter")}<${union(variants.map(quote))}> };`,
    `export const ${names.value(name, "Shape").name}: ${file.runtimeType("Shape")} = ${blockObject([`kind: ${tag}`])};`,
  ];
}

function embeddedTypes({ models }: Schema): Set<string> {
  const namesIn = (fields: readonly Field[]): string[] =>
    fields.flatMap((field) =>
      field.kind === "embedded" ? [field.typeName, ...namesIn(field.fields)] : [],
    );
  return new Set([...models.values()].flatMap(({ fields }) => namesIn(fields)));
}

function shape(context: Context, { name, fields }: ObjectType): string {
  const members = fields.map((field) => recordEntry(field.name, member(context, field)));
  const type = context.file.runtimeType("Shape");
  return `export const ${context.names.value(name, "Shape").name}: ${type} = ${blockObject(members)};`;
}

function member(context: Context, field: Field): string {
  if (field.kind === "ignored") return "{ ignored: true }";
  if (field.kind === "column") return inlineObject(definitionParts(context, field));
  const nested = typeParts(context, { type: { kind: "json", shape: field.typeName } });
  if (field.optional) return inlineObject([...nested, "optional: true"]);
  return inlineObject([...nested, interfaces.mayBeLeftOut(field) && "default: () => ({})"]);
}
