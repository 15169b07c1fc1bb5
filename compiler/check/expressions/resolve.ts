import { spellName, type ast } from "../../../grammar/index.js";
import { replaceWith, suggest } from "../../diagnostics/index.js";
import type { Declared } from "../../schema/schema.js";
import { fail, locationOf, type Context } from "./context.js";
import {
  matchesIn,
  peek,
  scopeChain,
  slotNamed,
  sourceNamed,
  type Slot,
  type Source,
} from "./scope.js";

export function resolve(
  { path }: ast.Reference,
  context: Context,
  hints: readonly string[] = [],
): Slot | undefined {
  const [first, second, ...rest] = path;
  const scopes = scopeChain(context.scope);
  const hasTable = (asDatabase: boolean): boolean =>
    scopes.some(({ sources }) => sourceNamed(sources, first.text, asDatabase));
  const loose = readsAsDatabase(context, (asDatabase) => {
    const slot = peek(context.scope, first.text, asDatabase);
    return second ? hasTable(asDatabase) || slot?.kind === "embedded" : isUsable(slot);
  });
  for (const scope of scopes) {
    const source = second && sourceNamed(scope.sources, first.text, loose);
    if (source) {
      refer(first, source.declared, context);
      return descend(memberOf(source, second, context), rest, context);
    }
    const [match, ...others] = matchesIn(scope, first.text, loose);
    // Only an embedded field has parts, so no other hides an outer table of the same name.
    if (second && match && match.slot.kind !== "embedded" && hasTable(loose)) continue;
    if (match && others.length > 0) return ambiguous(first, [match, ...others], context);
    if (match) {
      refer(first, match.slot.declared, context);
      return descend(match.slot, path.slice(1), context);
    }
  }

  const sources = scopes.flatMap((scope) => scope.sources);
  if (sources.some((source) => source.broken)) return undefined;
  if (sources.some((source) => source.name === first.text)) {
    const remedy = `Name one of its fields, or all of them as \`${spellName(first.text)}.*\`.`;
    return fail(context, first, "not-a-value", { name: first.text, is: "a table", remedy });
  }
  const names = sources.flatMap((source) => source.slots.map((slot) => slot.name));
  if (!second) {
    const aliases = (context.scope.aliases ?? []).map(({ name }) => name);
    return unknown(first, sources, suggest(first.text, [...names, ...hints, ...aliases]), context);
  }
  const aliased = sources.find((source) => source.owner === first.text)?.name;
  const tables = sources.flatMap((source) => source.name ?? []);
  return unknown(first, [], aliased ?? suggest(first.text, [...tables, ...names]), context);
}

function isUsable(slot: Slot | undefined): boolean {
  return slot !== undefined && slot.kind !== "unusable";
}

/**
 * Whether a name is to be matched as the database would. That holds from the first name of a
 * statement that is found in no other way, so a statement of exact names keeps its meaning.
 */
export function readsAsDatabase(
  { site }: Context,
  finds: (asDatabase: boolean) => boolean,
): boolean {
  return site !== undefined && (site.pasted ||= !finds(false) && finds(true));
}

export function refer(name: ast.Name, declared: Declared | undefined, context: Context): void {
  if (declared) context.onReference(locationOf(name, context), declared);
}

export function memberOf(source: Source, name: ast.Name, context: Context): Slot | undefined {
  const find = (asDatabase: boolean): Slot | undefined =>
    slotNamed(source.slots, name.text, asDatabase) ??
    slotNamed(source.implicit ?? [], name.text, asDatabase);
  const slot = find(readsAsDatabase(context, (asDatabase) => isUsable(find(asDatabase))));
  if (slot) refer(name, slot.declared, context);
  if (slot || source.broken) return slot;
  const names = source.slots.map((each) => each.name);
  return unknown(name, [source], suggest(name.text, names), context);
}

export function descend(
  start: Slot | undefined,
  path: readonly ast.Name[],
  context: Context,
): Slot | undefined {
  let slot = start;
  for (const name of path) {
    if (!slot || slot.kind === "unusable") break;
    if (slot.kind === "value") return memberOf({ owner: slot.name, slots: [] }, name, context);
    slot = memberOf({ owner: slot.typeName, slots: slot.slots }, name, context);
  }
  return slot;
}

function ambiguous(
  name: ast.Name,
  matches: readonly { source?: Source }[],
  context: Context,
): undefined {
  const choices = matches.flatMap(({ source }) =>
    source?.name === undefined ? [] : `${spellName(source.name)}.${spellName(name.text)}`,
  );
  const location = locationOf(name, context);
  const fixes = choices.map((text) => replaceWith(location, text));
  return fail(context, name, "ambiguous-column", { name: name.text, choices }, { fixes });
}

function unknown(
  name: ast.Name,
  sources: readonly Source[],
  meant: string | undefined,
  context: Context,
): undefined {
  if (name.broken) return undefined;
  const owners = [...new Set(sources.flatMap((source) => source.owner ?? source.name ?? []))];
  const suggestion = meant && spellName(meant);
  return fail(context, name, "unknown-column", { name: name.text, owners }, { suggestion });
}
