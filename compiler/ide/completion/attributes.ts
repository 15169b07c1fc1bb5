import type { ast } from "../../../grammar/index.js";
import {
  attributesFor,
  signatureOf,
  type AttributeSpec,
  type ParameterSpec,
  type Subject,
} from "../../check/language/index.js";
import { storeNames } from "../../schema/stores.js";
import { declarationsOf, findDeclaration, type Analysis } from "../analysis.js";
import { parameterFor, parametersOf, type ArgumentOwner } from "../arguments.js";
import { fieldsOf, typeAt } from "../fields.js";
import { attributeName, closest, type Spot } from "../spot.js";
import * as items from "./items.js";
import type { Completion } from "./items.js";
import { counterpart, qualifiers } from "./operands.js";

type Holder = ast.Field | ast.EnumMember;

function subjectOf(analysis: Analysis, holder: Holder | undefined): Subject {
  if (!holder) return "block";
  if (holder.kind === "enumMember") return "member";
  if (holder.attributes.some(({ name }) => name.text === "ignore")) return "ignored";
  const kind = findDeclaration(analysis, holder.type.name.text)?.node.kind;
  return kind === "model" ? "relation" : kind === "type" ? "embedded" : "column";
}

/** The attributes that a field or member, or without one the block, may still be given. */
export function attributeNames(spot: Spot, holder?: Holder): Completion[] {
  const block = closest(spot, "model", "single", "type", "mixin", "enum", "view", "query");
  if (!block || block.kind === "query") return [];
  const written = (holder ?? (block.kind === "view" ? undefined : block))?.attributes ?? [];
  const present = written.map(attributeName);
  const specs = attributesFor(subjectOf(spot.analysis, holder), block.kind);
  const excluded = specs.flatMap(({ name, excludes = [] }) =>
    present.includes(name) ? excludes : [],
  );
  return specs
    .filter(
      ({ name, repeatable }) => (repeatable || !present.includes(name)) && !excluded.includes(name),
    )
    .filter(({ excludes = [] }) => !excludes.some((name) => present.includes(name)))
    .map(attributeItem);
}

function attributeItem(spec: AttributeSpec): Completion {
  const [first] = spec.parameters;
  const shapes: Partial<Record<ParameterSpec["kind"], string>> = {
    string: '"$1"',
    fields: "[$1]",
    indexParts: "[$1]",
  };
  const snippet = first?.required ? `${spec.name}(${shapes[first.kind] ?? "$1"})` : undefined;
  return { label: spec.name, kind: "attribute", detail: signatureOf(spec), doc: spec.doc, snippet };
}

export function argumentCompletions(
  spot: Spot,
  owner: ArgumentOwner,
  argument: ast.Argument,
): Completion[] {
  const parameter = parameterFor(owner, argument);
  const isLabel = argument.name === spot.name;
  const isWhole =
    !argument.name && argument.value === spot.around[0] && qualifiers(spot).length === 0;
  const unused = parametersOf(owner).filter(
    ({ name, positional }) => !positional && !owner.arguments.some((it) => it.name?.text === name),
  );
  if (isLabel) return unused.map(({ name, doc }) => items.named("argument", name, undefined, doc));
  const labels = isWhole && !parameter?.required ? unused : [];
  return [
    ...(parameter ? valuesFor(spot, owner, parameter) : []),
    ...labels.map(({ name, doc }) => items.label("argument", name, doc)),
  ];
}

function valuesFor(spot: Spot, owner: ArgumentOwner, parameter: ParameterSpec): Completion[] {
  const { analysis } = spot;
  const block = closest(spot, "model", "single", "type", "mixin")?.name.text ?? "";
  const fields = (of: string, path = qualifiers(spot)): Completion[] =>
    items.fieldItems(fieldsOf(analysis, typeAt(analysis, of, path)));
  switch (parameter.kind) {
    case "bool":
      return items.valuesOf(analysis, "bool");
    case "field":
    case "fields":
      return fields(block);
    case "expression":
    case "indexParts":
      return qualifiers(spot).length > 0 ? fields(block) : operands(spot, block);
    case "model": {
      const [model, ...path] = qualifiers(spot);
      return model ? fields(model.text, path) : items.declared(analysis, "model");
    }
    case "foreignField":
    case "foreignFields":
      return fields(foreignModel(spot, owner));
    case "seeds":
      return declarationsOf(analysis).flatMap((seed) =>
        seed.kind === "seed" && seed.name.text !== owner.name.text
          ? items.named("value", seed.name.text, "seed", seed.doc)
          : [],
      );
    case "name":
      return owner.kind === "attribute" && owner.name.text === "store"
        ? items.choices(storeNames(analysis.schema))
        : [];
    default:
      return items.choices(parameter.choices);
  }
}

function operands(spot: Spot, block: string): Completion[] {
  const { analysis } = spot;
  const other = counterpart(spot);
  return [
    ...(other ? items.valuesOf(analysis, typeAt(analysis, block, other.path)) : []),
    ...items.fieldItems(fieldsOf(analysis, block)),
    ...items.functionItems(false),
    ...items.OPERAND_WORDS,
  ];
}

/** The model that the attribute names, or else the one that is its field's type. */
function foreignModel(spot: Spot, owner: ArgumentOwner): string {
  const value = owner.arguments.find((it) => parameterFor(owner, it)?.kind === "model")?.value;
  if (value?.kind === "reference") return value.path[0].text;
  return closest(spot, "field")?.type.name.text ?? "";
}
