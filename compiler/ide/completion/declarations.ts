import type { ast } from "../../../grammar/index.js";
import { builtInTypes, databaseSettings, defaultFunctions } from "../../check/language/index.js";
import { wordOf } from "../../check/words.js";
import { fieldsOf, innerTypeName, typeAt } from "../fields.js";
import { closest, type Spot } from "../spot.js";
import * as items from "./items.js";
import type { Completion } from "./items.js";
import { outputsOf } from "./operands.js";

function template(label: string, doc: string, rest: string): Completion {
  return { label, kind: "keyword", doc, snippet: `${label} ${rest}` };
}

export const QUERY_TEMPLATE = template(
  "query",
  "SQL that is checked and typed.",
  "${1:name}($2) {\n\t$0\n}",
);

export const DECLARATION_TEMPLATES = [
  template("model", "A table.", "${1:Name} {\n\tid: int @id @auto\n\t$0\n}"),
  template("enum", "A fixed set of values.", "${1:Name} { $0 }"),
  template("type", "Fields to embed in models, or the shape of JSON.", "${1:Name} {\n\t$0\n}"),
  template("mixin", "Fields and attributes that blocks share, by `with`.", "${1:Name} {\n\t$0\n}"),
  template("union", "JSON that is one of several types.", "${1:Name} { $0 }"),
  template("single", "A table of one row.", "${1:Name} {\n\t$0\n}"),
  template("view", "A named select that is read like a model.", "${1:Name} {\n\tselect $0\n}"),
  QUERY_TEMPLATE,
  template("function", "A function of the database's, for queries.", "${1:name}($2): ${0:string}"),
  template("seed", "Rows to start with.", "${1:name} {\n\t$0\n}"),
  template("scalar", "A type with a converter of your own.", '${1:Name}: ${2:string} from "$0"'),
  template("store", "Another database, for the models that name it.", '${1:name} { url: "$0" }'),
  template(
    "database",
    "The project's settings.",
    "${1:Name} {\n\ttargets: [${2:sqlite, postgres}]\n}",
  ),
];

export const RESULT_FORMS: readonly Completion[] = [
  { label: "one", kind: "keyword", doc: "A row or null. A second row is an error." },
  { label: "value", kind: "keyword", doc: "The one column of the one row." },
  {
    label: "map",
    kind: "keyword",
    doc: "A `Map` from a key to a value or row.",
    snippet: "map($0)",
  },
  { label: "group", kind: "keyword", doc: "A `Map` from a key to an array.", snippet: "group($0)" },
];

export function typeNames(spot: Spot, parent: ast.Node | undefined): Completion[] {
  const { analysis } = spot;
  if (parent?.kind === "typeReference") return items.declared(analysis, "type", "union");
  const builtIn = builtInTypes.map(({ name, signature, doc }): Completion => {
    const snippet = name === "decimal" ? "decimal(${1:10}, ${2:2})" : undefined;
    return { label: name, kind: "builtIn", detail: signature, doc, snippet };
  });
  if (parent?.kind === "scalar") return builtIn;
  if (parent?.kind === "cast") return [...builtIn, ...items.declared(analysis, "enum")];
  const block = parent?.kind === "field" ? spot.around[2]?.kind : undefined;
  const mayRelate = block === "model" || block === "mixin";
  return [
    ...builtIn,
    ...items.declared(analysis, "enum", "type", "scalar"),
    ...(block === "type" ? items.declared(analysis, "union") : []),
    ...(mayRelate ? items.declared(analysis, "model") : []),
  ];
}

/** The columns that `map(...)` and `group(...)` may name. */
export function resultColumns(spot: Spot): Completion[] {
  const body = closest(spot, "query")?.body;
  const names =
    body?.kind === "nativeBody"
      ? body.row?.fields.map(({ name }) => name)
      : outputsOf(body?.statements.at(-1));
  return (names ?? []).map(({ text }) => items.named("field", text));
}

export function defaultValues(spot: Spot, typeName: string): Completion[] {
  const functions = Object.entries(defaultFunctions)
    .filter(([, { types }]) => !types || types.some((type) => type === typeName))
    .map(([name, { signature, doc }]) => items.call(name, signature, doc));
  return [...items.valuesOf(spot.analysis, typeName), ...functions];
}

/** In an object of a seed or of a default, or in a block of settings. */
export function propertyCompletions(spot: Spot, property: ast.Property): Completion[] {
  const block = spot.around[spot.around.indexOf(property) + 1];
  const isKey = property.name === spot.name;
  const siblings =
    block?.kind === "object"
      ? block.properties
      : block?.kind === "nativeBody"
        ? block.texts
        : block?.kind === "database" || block?.kind === "store"
          ? block.settings
          : [];
  const keys = (all: readonly { name: string; doc?: string | undefined }[]): Completion[] =>
    all
      .filter(({ name }) => !siblings.some((sibling) => sibling.name.text === name))
      .map(({ name, doc }) =>
        property.broken
          ? items.label("field", name, doc)
          : items.named("field", name, undefined, doc),
      );

  if (block?.kind === "nativeBody") {
    return isKey ? keys(spot.analysis.schema.settings.targets.map((name) => ({ name }))) : [];
  }
  if (block?.kind === "store") {
    return isKey
      ? keys(databaseSettings.filter(({ name }) => name === "url"))
      : settingValues(property);
  }
  if (block?.kind === "database") return isKey ? keys(databaseSettings) : settingValues(property);
  const owner = ownerOfObject(spot);
  const path = spot.around.flatMap((node) => (node.kind === "property" ? node.name : [])).reverse();
  const type = typeAt(spot.analysis, owner, path.slice(0, -1));
  const variants = spot.analysis.schema.types.get(type)?.variants;
  if (variants && isKey) {
    const tag = siblings.find(({ name }) => name.text === "kind");
    return keys(tag ? fieldsOf(spot.analysis, wordOf(tag.value) ?? "") : [{ name: "kind" }]);
  }
  if (variants && property.name.text === "kind")
    return variants.map((name) => items.named("type", name));
  if (isKey) return keys(fieldsOf(spot.analysis, type));
  return items.valuesOf(spot.analysis, typeAt(spot.analysis, owner, path));
}

function ownerOfObject(spot: Spot): string {
  const holder = closest(spot, "seedRow", "field", "parameter");
  if (!holder) return "";
  return holder.kind === "seedRow" ? holder.model.text : innerTypeName(holder.type);
}

function settingValues({ name }: ast.Property): Completion[] {
  if (name.text !== "url") {
    return items.choices(databaseSettings.find((setting) => setting.name === name.text)?.choices);
  }
  return [
    items.call("env", 'env("NAME", "fallback")', "Read from the environment when connecting."),
  ];
}

/** After `with`, or in a union: the declarations of that kind which are not listed yet. */
export function listedNames(
  spot: Spot,
  node: ast.ModelDeclaration | ast.UnionDeclaration,
): Completion[] {
  const [kind, listed] =
    node.kind === "union" ? (["type", node.variants] as const) : (["mixin", node.mixins] as const);
  if (!spot.name || !listed.includes(spot.name)) return [];
  const taken = [node.name, ...listed].map(({ text }) => text);
  return items.declared(spot.analysis, kind).filter(({ label }) => !taken.includes(label));
}
