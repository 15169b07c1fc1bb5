import { firstAtOrAfter, type ast } from "../../grammar/index.js";
import { functionNamed } from "../check/expressions/index.js";
import {
  attributes,
  builtInTypes,
  defaultFunctions,
  signatureOf,
} from "../check/language/index.js";
import type { Cursor } from "./analysis.js";
import { parameterFor, parametersOf, type ArgumentOwner } from "./arguments.js";
import { attributeName, closest, isInComment, spotAt, type Spot } from "./spot.js";

export interface Signature {
  readonly label: string;
  readonly doc: string | undefined;
  /** Each is a part of the label. */
  readonly parameters: readonly {
    readonly start: number;
    readonly end: number;
    readonly doc?: string | undefined;
  }[];
  /** Past the last parameter where the argument fills none. */
  readonly active: number;
}

export function signatureHelp(cursor: Cursor): Signature | undefined {
  if (isInComment(cursor)) return undefined;
  const spot = spotAt(cursor);
  for (const [index, node] of spot.around.entries()) {
    const inner = spot.around[index - 1];
    if (inner?.kind === "argument" && (node.kind === "attribute" || node.kind === "seed")) {
      return ofArguments(node, inner);
    }
    if (
      (node.kind === "call" || node.kind === "typeReference") &&
      node.arguments.some((it) => it === inner)
    ) {
      return ofCall(spot, node);
    }
  }
  return undefined;
}

function ofArguments(owner: ArgumentOwner, argument: ast.Argument): Signature | undefined {
  const parameters = parametersOf(owner);
  if (parameters.length === 0) return undefined;
  const name = owner.kind === "seed" ? "seed" : attributeName(owner);
  const filled = parameterFor(owner, argument);
  const active = filled ? parameters.indexOf(filled) : parameters.length;
  const docs = parameters.map(({ doc }) => doc);
  return signature(signatureOf({ name, parameters }), attributes.get(name)?.doc, active, docs);
}

export function describeCall(
  node: ast.Call | ast.TypeReference,
  isDefault: boolean,
): { signature: string; doc: string } | undefined {
  const name = node.name.text;
  if (node.kind === "typeReference") return builtInTypes.find((type) => type.name === name);
  if (!isDefault) return functionNamed(name);
  return Object.entries(defaultFunctions).find(([known]) => known === name)?.[1];
}

function ofCall(spot: Spot, node: ast.Call | ast.TypeReference): Signature | undefined {
  const spec = describeCall(node, closest(spot, "field", "attribute")?.kind === "field");
  if (!spec?.signature.includes("(")) return undefined;
  const index =
    firstAtOrAfter(
      node.arguments.map(({ range }) => range),
      spot.position,
    ) - 1;
  const last = spec.signature.split(",").length - 1;
  return signature(
    spec.signature,
    spec.doc,
    spec.signature.includes("...)") ? Math.min(index, last) : index,
  );
}

function signature(
  label: string,
  doc: string | undefined,
  active: number,
  docs: readonly string[] = [],
): Signature {
  const parameters = [...label.matchAll(/(?<=\(|, )[^,()]+/g)].map((match, index) => ({
    start: match.index,
    end: match.index + match[0].length,
    doc: docs[index],
  }));
  return { label, doc, parameters, active };
}
