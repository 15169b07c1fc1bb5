import { spellName, type ast } from "../../grammar/index.js";
import { replaceWith } from "../diagnostics/index.js";
import { elementOf } from "../schema/describe-type.js";
import type { ScalarType, ValueType } from "../schema/types.js";
import { listOf } from "../util/wording.js";
import { KIND_NAMES, namesOfKind } from "./declarations.js";
import { createModelFix } from "./fixes.js";
import { builtInTypes } from "./language/index.js";
import { didYouMean } from "./names.js";
import { reporterOf, seeAlso, type Context, type Declaration } from "./state/context.js";
import { checkTargets } from "./targets.js";

export interface ResolvedValue {
  readonly kind: "value";
  readonly type: ValueType;
  readonly scalar?: string;
}

/** For an `object` or a `model`, the caller decides what `[]` means. */
export type ResolvedType =
  | ResolvedValue
  | { readonly kind: "object"; readonly name: string }
  | { readonly kind: "model"; readonly name: string };

const invalid = reporterOf("invalid-type");

const BUILT_IN = new Set<string>(builtInTypes.map((type) => type.name));

/** Other languages' names for our types, by their lower case. */
const FOREIGN_TYPES = new Map(
  Object.entries({
    string: ["text", "varchar", "char", "nvarchar", "str"],
    int: ["integer", "smallint", "int32", "serial"],
    "int float": ["number"],
    long: ["int64"],
    float: ["double", "real"],
    decimal: ["numeric"],
    bool: ["boolean"],
    uuid: ["guid"],
    bytes: ["blob", "bytea", "binary", "buffer", "uint8array"],
    datetime: ["timestamp", "timestamptz"],
    "datetime date": ["date"],
    json: ["jsonb", "object", "any", "unknown"],
  }).flatMap(([ours, theirs]) => theirs.map((name) => [name, ours.split(" ")] as const)),
);

export function isBuiltIn(name: string): name is ScalarType["kind"] {
  return BUILT_IN.has(name);
}

/**
 * Gives nothing where the mistake has been reported, here or at the type's declaration. A union is
 * always JSON, which `inDocument` goes without saying.
 */
export function resolveType(
  context: Context,
  node: ast.TypeReference,
  inDocument = false,
): ResolvedType | undefined {
  if (node.broken) return undefined;
  const name = node.name.text;
  if (!isBuiltIn(name) && context.project.unions.has(name))
    return resolveUnion(context, node, inDocument);
  const resolved = isBuiltIn(name)
    ? resolveBuiltIn(context, node, name)
    : resolveDeclared(context, node);
  if (resolved?.kind !== "value" || !node.list) return resolved;
  return { ...resolved, type: { kind: "list", element: elementOf(resolved.type) } };
}

function resolveBuiltIn(
  context: Context,
  node: ast.TypeReference,
  kind: ScalarType["kind"],
): ResolvedValue | undefined {
  let type: ScalarType | undefined;
  if (kind === "string") type = readString(context, node);
  else if (kind === "decimal") type = readDecimal(context, node);
  else if (kind === "datetime") type = readDatetime(context, node);
  else if (kind === "json") type = readJson(context, node);
  else if (checkBare(context, node)) type = { kind };
  return type && { kind: "value", type };
}

function resolveDeclared(context: Context, node: ast.TypeReference): ResolvedType | undefined {
  const declaration = findType(context, node.name);
  if (!declaration || !checkBare(context, node)) return undefined;
  const name = node.name.text;
  const { kind } = declaration.node;
  if (kind === "enum") return { kind: "value", type: { kind: "enum", name } };
  if (kind === "type") return { kind: "object", name };
  if (kind === "model") return { kind: "model", name };
  if (kind !== "scalar") {
    return invalid(context, node.name, `\`${name}\` is ${KIND_NAMES[kind]}, which is not a type`);
  }
  const scalar = context.project.scalars.get(name);
  return scalar && { kind: "value", type: scalar.base, scalar: name };
}

function resolveUnion(
  context: Context,
  node: ast.TypeReference,
  inDocument: boolean,
): ResolvedValue | undefined {
  const shape = node.name.text;
  findType(context, node.name);
  if (!checkBare(context, node)) return undefined;
  if (inDocument)
    return { kind: "value", type: { kind: "json", shape, ...(node.list && { many: true }) } };
  const suggestion = `json<${spellName(shape)}${node.list ? "[]" : ""}>${node.optional ? "?" : ""}`;
  return invalid(context, node, `The union \`${shape}\` is stored as JSON`, undefined, {
    suggestion,
  });
}

function findType(context: Context, name: ast.Name): Declaration | undefined {
  const found = context.project.declarations.get(name.text);
  if (found) context.use(name, found.declared);
  else reportUnknownType(context, name);
  return found;
}

function reportUnknownType(context: Context, name: ast.Name): void {
  const declared = namesOfKind(context.project, "enum", "type", "union", "scalar", "model");
  const lower = name.text.toLowerCase();
  const ours = FOREIGN_TYPES.get(lower) ?? (isBuiltIn(lower) ? [lower] : undefined);
  if (ours && !declared.some((each) => each.toLowerCase() === lower)) {
    const advice = `Write ${listOf(ours)}.`;
    const fixes = ours.map((type) => replaceWith(context.at(name), type));
    return context.report("foreign-spelling", name, { written: name.text, advice }, { fixes });
  }
  context.report(
    "unknown-type",
    name,
    { name: name.text },
    {
      ...didYouMean(name.text, [...declared, ...BUILT_IN]),
      fixes: /^\p{Ll}/u.test(name.text) ? [] : [createModelFix(context, name.text)],
    },
  );
}

function checkBare(context: Context, node: ast.TypeReference): boolean {
  const extra = node.arguments[0] ?? node.typeArgument;
  if (extra) invalid(context, extra, `\`${node.name.text}\` takes no arguments`);
  return !extra;
}

/** NaN for an argument that is not a whole number, and for a type argument. */
function sizesOf(node: ast.TypeReference): number[] {
  if (node.typeArgument) return [NaN];
  return node.arguments.map((argument) =>
    argument.kind === "number" && /^\d+$/.test(argument.text) ? Number(argument.text) : NaN,
  );
}

function readString(context: Context, node: ast.TypeReference): ScalarType | undefined {
  const [length, ...extra] = sizesOf(node);
  if (length === undefined) return { kind: "string" };
  if (!(length >= 1) || extra.length > 0) {
    return invalid(context, node, "`string` takes one length, of 1 or more", "Write `string(80)`.");
  }
  checkTargets(
    context,
    node,
    ({ maxStringLength: limit }) => length > limit && `cannot declare a length above ${limit}`,
    "Write `string`, with `@max` for the length.",
  );
  return { kind: "string", length };
}

function readDatetime(context: Context, node: ast.TypeReference): ScalarType | undefined {
  const sizes = sizesOf(node);
  if (sizes.length === 0) return { kind: "datetime" };
  if (sizes.join() === "6") return { kind: "datetime", precision: 6 };
  const remedy = "Write `datetime` for milliseconds, or `datetime(6)` for microseconds.";
  return invalid(context, node, "`datetime` takes no argument but 6", remedy);
}

function readDecimal(context: Context, node: ast.TypeReference): ScalarType | undefined {
  const [precision = NaN, scale = 0, ...extra] = sizesOf(node);
  if (!(precision >= 1 && scale <= precision) || extra.length > 0) {
    return invalid(
      context,
      node,
      "`decimal` takes its number of digits, and how many of those follow the point",
      "`decimal(10, 2)` holds up to 99999999.99.",
    );
  }
  const fits = checkTargets(
    context,
    node,
    ({ maxDecimalPrecision: limit }) =>
      precision > limit && `cannot hold more than ${limit} digits`,
    "Use a smaller precision.",
  );
  return fits ? { kind: "decimal", precision, scale } : undefined;
}

function readJson(context: Context, node: ast.TypeReference): ScalarType | undefined {
  const shape = node.typeArgument;
  const remedy = "Write `json`, `json<T>` or `json<T[]>`, where T is declared with `type`.";
  if (node.arguments[0]) return invalid(context, node, "`json` takes no arguments", remedy);
  if (!shape) return { kind: "json" };
  const resolved = resolveType(context, shape, true);
  if (!resolved) return undefined;
  const isUnion = context.project.unions.has(shape.name.text) && !isBuiltIn(shape.name.text);
  if (isUnion && resolved.kind === "value" && !shape.optional) return resolved.type as ScalarType;
  if (resolved.kind !== "object" || shape.optional) {
    return invalid(
      context,
      shape,
      `\`${context.textOf(shape)}\` cannot shape a JSON value`,
      remedy,
    );
  }
  context.project.afterTypes.push(() => checkFitForJson(context, shape, resolved.name));
  return { kind: "json", shape: resolved.name, ...(shape.list && { many: true }) };
}

export function checkFitForJson(context: Context, where: ast.NodeBase, type: string): void {
  const found = context.project.blocks.get(type)?.needsColumns;
  if (!found) return;
  const details = seeAlso(found.location, "used here");
  context.report("attribute-inside-json", where, { type, attribute: found.name }, details);
}

/** Reports a list of a `type`, which has no columns to flatten into. */
export function refuseObjectList(context: Context, node: ast.TypeReference): undefined {
  const suggestion = `json<${spellName(node.name.text)}[]>${node.optional ? "?" : ""}`;
  const problem = `A list of \`${node.name.text}\` cannot be spread over columns`;
  context.report("invalid-type", node, { problem }, { suggestion });
}
