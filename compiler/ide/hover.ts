import { pathTo, spellName, type ast, type Range } from "../../grammar/index.js";
import type { SchemaSymbol } from "../check/index.js";
import { attributes, databaseSettings, signatureOf } from "../check/language/index.js";
import { dialects } from "../dialects/index.js";
import { describeFieldType } from "../emit/index.js";
import { isSecret, type Schema } from "../schema/index.js";
import type { Query } from "../schema/query.js";
import type { Field } from "../schema/schema.js";
import { textOf, type Analysis, type Cursor } from "./analysis.js";
import { parameterFor } from "./arguments.js";
import { fieldSql, modelSql, perTarget, type TargetText } from "./model-sql.js";
import { describeCall } from "./signature-help.js";
import { attributeName, closest } from "./spot.js";

export interface Hover {
  readonly range: Range;
  readonly markdown: string;
}

type Section = string | undefined;

export function hover({ analysis, file, offset }: Cursor): Hover | undefined {
  const occurrence = analysis.symbols.at(file.source.path, offset);
  if (occurrence) return toHover(occurrence.location, describeSymbol(analysis, occurrence.symbol));
  const [name, ...around] = pathTo(file.tree, offset).reverse();
  return name?.kind === "name" ? toHover(name.range, describeBuiltIn(around)) : undefined;
}

function toHover(range: Range, sections: readonly Section[]): Hover | undefined {
  const markdown = sections.filter(Boolean).join("\n\n");
  return markdown === "" ? undefined : { range, markdown };
}

/** The fence is longer than any run of backticks in the text. */
function code(language: string, text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

function describeBuiltIn(around: readonly ast.Node[]): Section[] {
  const [node, parent] = around;
  switch (node?.kind) {
    case "attribute": {
      const spec = attributes.get(attributeName(node));
      return spec ? [code("dsm", signatureOf(spec)), spec.doc] : [];
    }
    case "argument":
      return [parameterFor(closest({ around }, "attribute", "seed")!, node)?.doc];
    case "call":
    case "typeReference": {
      const spec = describeCall(node, parent?.kind === "field");
      return spec ? [code("dsm", spec.signature), spec.doc] : [];
    }
    case "property": {
      const setting = databaseSettings.find(({ name }) => name === node.name.text);
      return parent?.kind === "database" || parent?.kind === "store" ? [setting?.doc] : [];
    }
    default:
      return [];
  }
}

function describeSymbol(analysis: Analysis, symbol: SchemaSymbol): Section[] {
  const sections = [code("dsm", heading(analysis, symbol)), symbol.doc];
  // Types and SQL are those of the generated code, which only a sound schema has.
  if (!analysis.review) return sections;
  const typeScript = typeScriptOf(analysis.schema, symbol);
  return [
    ...sections,
    typeScript && code("ts", `// TypeScript\n${typeScript}`),
    ...sqlOf(analysis.schema, symbol).map(({ target, sql }) => code("sql", `-- ${target}\n${sql}`)),
  ];
}

/** The declaration as written, without its block. */
function heading({ trees }: Analysis, { kind, name, location, implicit }: SchemaSymbol): string {
  const file = trees.get(location.file)!;
  const node = pathTo(file.tree, location.start).at(-2);
  if (implicit) return `${kind} ${spellName(name)}`;
  switch (node?.kind) {
    case "query":
      return file.source.text.slice(node.range.start, node.body.range.start).trim();
    case "model":
    case "single":
    case "type":
    case "mixin": {
      const mixins = node.mixins.map(({ text }) => spellName(text)).join(", ");
      return `${kind} ${spellName(name)}${mixins && ` with ${mixins}`}`;
    }
    case "field": {
      const type =
        textOf(file, node.type) + (node.default ? ` = ${textOf(file, node.default)}` : "");
      const written = node.attributes.map((attribute) => textOf(file, attribute));
      return [`${spellName(name)}:`, type, ...written].join(" ");
    }
    case "enum":
    case "union":
    case "scalar":
    case "function":
    case "enumMember":
    case "parameter":
    case "tableSource":
    case "resultColumn":
      return textOf(file, node);
    default:
      return kind === "alias" || kind === "relation"
        ? spellName(name)
        : `${kind} ${spellName(name)}`;
  }
}

function queryOf({ queries }: Schema, symbol: SchemaSymbol | undefined): Query | undefined {
  const { file, start } = symbol?.location ?? {};
  return queries.find(({ location }) => location.file === file && location.start === start);
}

function fieldsIn(schema: Schema, owner: SchemaSymbol | undefined): readonly Field[] | undefined {
  if (!owner) return undefined;
  if (owner.kind === "query") return queryOf(schema, owner)?.parameters.fields;
  const { name } = owner;
  return (schema.models.get(name) ?? schema.types.get(name) ?? schema.views.get(name))?.fields;
}

/** A mixin's field, as one of its users has it. */
function mixedIn(
  { models, types }: Schema,
  { name, location: { file, start } }: SchemaSymbol,
): Field | undefined {
  return [...models.values(), ...types.values()]
    .flatMap(({ fields }) => fields)
    .find(
      (field) =>
        field.name === name && field.location.file === file && field.location.start === start,
    );
}

function typeScriptOf(schema: Schema, symbol: SchemaSymbol): string | undefined {
  const property = (field: Field): string =>
    `${keyOf(field.name)}: ${describeFieldType(schema, field, dialects)}`;
  const object = (fields: readonly Field[] | undefined): string | undefined =>
    fields && `{\n${fields.map((field) => `  ${property(field)};\n`).join("")}}`;
  switch (symbol.kind) {
    case "model":
    case "single":
    case "type":
    case "view":
      return object(fieldsIn(schema, symbol)?.filter((field) => !isSecret(field)));
    case "union":
      return schema.types
        .get(symbol.name)
        ?.variants?.map((name) => {
          const members = [
            `kind: ${JSON.stringify(name)}`,
            ...schema.types.get(name)!.fields.map(property),
          ];
          return `| { ${members.join("; ")} }`;
        })
        .join("\n");
    case "enum":
      return schema.enums
        .get(symbol.name)
        ?.members.map(({ name }) => JSON.stringify(name))
        .join(" | ");
    case "query": {
      const result = queryOf(schema, symbol)?.result;
      return result?.form === "count" ? "number" : object(result?.row.fields);
    }
    case "field":
    case "parameter": {
      const field =
        symbol.owner?.kind === "mixin"
          ? mixedIn(schema, symbol)
          : fieldsIn(schema, symbol.owner)?.find(({ name }) => name === symbol.name);
      return field && property(field);
    }
    default:
      return undefined;
  }
}

function keyOf(name: string): string {
  return spellName(name) === name ? name : JSON.stringify(name);
}

function sqlOf(schema: Schema, symbol: SchemaSymbol): TargetText[] {
  const { kind, name, owner } = symbol;
  if (kind === "model" || kind === "single" || kind === "view") return modelSql(schema, name);
  if (kind === "field" && owner) return fieldSql(schema, owner.name, name);
  const statements = kind === "query" ? queryOf(schema, symbol)?.statements : undefined;
  if (!statements) return [];
  return perTarget(schema, (target) =>
    (statements[target] ?? []).map(({ sql }) => sql).join(";\n"),
  );
}
