import type { ast } from "../../grammar/index.js";
import { attributes, seedParameters, type ParameterSpec } from "../check/language/index.js";
import { attributeName } from "./spot.js";

export type ArgumentOwner = ast.Attribute | ast.SeedDeclaration;

export function parametersOf(owner: ArgumentOwner): readonly ParameterSpec[] {
  if (owner.kind === "seed") return seedParameters;
  return attributes.get(attributeName(owner))?.parameters ?? [];
}

/** The parameter that an argument fills, by its name or by its place. */
export function parameterFor(
  owner: ArgumentOwner,
  argument: ast.Argument,
): ParameterSpec | undefined {
  const parameters = parametersOf(owner);
  if (argument.name) return parameters.find(({ name }) => name === argument.name?.text);
  const index = owner.arguments.filter(({ name }) => !name).indexOf(argument);
  return parameters.filter(({ positional }) => positional)[index];
}
