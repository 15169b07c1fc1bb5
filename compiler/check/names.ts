import { spellName, type ast } from "../../grammar/index.js";
import { suggest, type Details } from "../diagnostics/index.js";
import { seeAlso, type Claimant, type Context } from "./state/context.js";

/** Adds a name to its scope, unless it is missing, unusable or taken. */
export function declareName(
  context: Context,
  scope: Map<string, Claimant>,
  name: ast.Name,
  owner: string,
): boolean {
  if (name.broken || !checkStorable(context, name, name.text)) return false;
  const earlier = scope.get(name.text);
  if (earlier) {
    const details = seeAlso(earlier.location, "first declared here");
    context.report("duplicate-name", name, { name: name.text, owner }, details);
    return false;
  }
  scope.set(name.text, { name: name.text, location: context.at(name) });
  return true;
}

export function checkStorable(context: Context, where: ast.NodeBase, name: string): boolean {
  const problem = problemWithName(name);
  if (problem) context.report("invalid-name", where, { problem });
  return !problem;
}

function problemWithName(name: string): string | undefined {
  if (name === "") return "is empty";
  // git and editors change the line ends of a migration's script, and SQL cannot escape one in a name.
  return name.includes("\r") ? "holds a carriage return" : unstorable(name);
}

export function unstorable(text: string): string | undefined {
  if (text.includes("\0")) return "holds the NUL character";
  return text.isWellFormed() ? undefined : "holds half of a surrogate pair";
}

export function didYouMean(name: string, candidates: Iterable<string | { name: string }>): Details {
  const names = [...candidates].map((each) => (typeof each === "string" ? each : each.name));
  const nearest = suggest(name, names);
  return nearest === undefined ? {} : { suggestion: spellName(nearest) };
}
