import { spellName, type ast } from "../../../grammar/index.js";
import { replaceWith, suggest } from "../../diagnostics/index.js";
import type { ColumnExpression } from "../../schema/expression.js";
import type { ColumnField, Declared, Field } from "../../schema/schema.js";
import { fail, locationOf, type Context, type Value } from "./context.js";

/** What a name stands for: a field of a table, a column of a subquery, or a parameter. */
export type Slot = ValueSlot | EmbeddedSlot | UnusableSlot;

interface SlotBase {
  readonly name: string;
  readonly declared?: Declared | undefined;
}

export interface ValueSlot extends SlotBase {
  readonly kind: "value";
  readonly value: Value;
  /** The field whose ciphertext this is. */
  readonly encrypted?: ColumnField | undefined;
}

export interface EmbeddedSlot extends SlotBase {
  readonly kind: "embedded";
  readonly typeName: string;
  readonly nullable: boolean;
  readonly slots: readonly Slot[];
}

export interface UnusableSlot extends SlotBase {
  readonly kind: "unusable";
  /** What it is. Absent where its own mistake has been reported. */
  readonly is?: string;
  readonly remedy?: string;
}

export interface Source {
  /** What qualifies its fields: the alias, or else the table's name. */
  readonly name?: string | undefined;
  readonly declared?: Declared | undefined;
  /** The table's name, for messages. */
  readonly owner?: string | undefined;
  readonly slots: readonly Slot[];
  /** Some of its fields are not known, so a name that is not found is no new mistake. */
  readonly broken?: boolean;
  /** Its fields are reached only through its name, as with `excluded`. */
  readonly qualifiedOnly?: boolean;
}

export interface Scope {
  readonly sources: readonly Source[];
  /** The fields of `using`, each of which stands for those of its name in the sources. */
  readonly merged?: readonly Slot[];
  /** The result's columns, where a clause may use their names. Fields come first. */
  readonly aliases?: readonly Slot[] | undefined;
  readonly parent?: Scope | undefined;
}

export function columnKey({ source, column }: ColumnExpression): string {
  return `${source}\0${column}`;
}

export function slotsOf(fields: readonly Field[], slotOf: (field: ColumnField) => Slot): Slot[] {
  return fields.map((field): Slot => {
    const { name } = field;
    if (field.kind === "column") return slotOf(field);
    if (field.kind === "ignored")
      return { kind: "unusable", name, declared: field, is: "never stored" };
    const slots = slotsOf(field.fields, slotOf);
    return {
      kind: "embedded",
      name,
      declared: field,
      typeName: field.typeName,
      nullable: field.optional,
      slots,
    };
  });
}

export function leavesOf(slot: Slot): ValueSlot[] {
  if (slot.kind === "unusable") return [];
  return slot.kind === "value" ? [slot] : slot.slots.flatMap(leavesOf);
}

export function isComputed({ declared }: ValueSlot): boolean {
  return (declared as Partial<ColumnField> | undefined)?.computed !== undefined;
}

export function mapLeaves(slot: Slot, change: (leaf: ValueSlot) => ValueSlot): Slot {
  if (slot.kind === "unusable") return slot;
  if (slot.kind === "value") return change(slot);
  return { ...slot, slots: slot.slots.map((inner) => mapLeaves(inner, change)) };
}

/** The innermost scope first. */
export function scopeChain(scope: Scope | undefined): Scope[] {
  return scope ? [scope, ...scopeChain(scope.parent)] : [];
}

/** The fields that a bare name could mean, within one scope. */
export function matchesIn(scope: Scope, name: string): { slot: Slot; source?: Source }[] {
  const merged = scope.merged?.find((slot) => slot.name === name);
  if (merged) return [{ slot: merged }];
  const fields = scope.sources.flatMap((source) =>
    source.qualifiedOnly
      ? []
      : source.slots.filter((slot) => slot.name === name).map((slot) => ({ slot, source })),
  );
  const alias = scope.aliases?.find((slot) => slot.name === name);
  return fields.length === 0 && alias ? [{ slot: alias }] : fields;
}

/** What a bare name means, with nothing reported or recorded. */
export function peek(scope: Scope, name: string): Slot | undefined {
  return scopeChain(scope).flatMap((each) => matchesIn(each, name))[0]?.slot;
}

export function resolve(
  { path }: ast.Reference,
  context: Context,
  hints: readonly string[] = [],
): Slot | undefined {
  const [first, second, ...rest] = path;
  const scopes = scopeChain(context.scope);
  for (const scope of scopes) {
    const source = second && scope.sources.find(({ name }) => name === first.text);
    if (source) {
      refer(first, source.declared, context);
      return descend(memberOf(source, second, context), rest, context);
    }
    const [match, ...others] = matchesIn(scope, first.text);
    // Only an embedded field has parts, so no other hides an outer table of the same name.
    const isOuterTable = (): boolean =>
      scopes.some(({ sources }) => sources.some(({ name }) => name === first.text));
    if (second && match && match.slot.kind !== "embedded" && isOuterTable()) continue;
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
  if (!second)
    return unknown(
      first,
      sources,
      [...names, ...hints, ...(context.scope.aliases ?? []).map(({ name }) => name)],
      context,
    );
  const aliased = sources.find((source) => source.owner === first.text)?.name;
  const tables = sources.flatMap((source) => source.name ?? []);
  const suggestion = aliased ?? suggest(first.text, [...tables, ...names]);
  return fail(
    context,
    first,
    "unknown-column",
    { name: first.text, owners: [] },
    { suggestion: suggestion && spellName(suggestion) },
  );
}

export function refer(name: ast.Name, declared: Declared | undefined, context: Context): void {
  if (declared) context.onReference(locationOf(name, context), declared);
}

export function memberOf(source: Source, name: ast.Name, context: Context): Slot | undefined {
  const slot = source.slots.find((each) => each.name === name.text);
  if (slot) refer(name, slot.declared, context);
  if (slot || source.broken) return slot;
  return unknown(
    name,
    [source],
    source.slots.map((each) => each.name),
    context,
  );
}

export function descend(
  start: Slot | undefined,
  path: readonly ast.Name[],
  context: Context,
): Slot | undefined {
  let slot = start;
  for (const name of path) {
    if (!slot || slot.kind === "unusable") break;
    if (slot.kind === "value") return unknown(name, [{ owner: slot.name, slots: [] }], [], context);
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
  candidates: readonly string[],
  context: Context,
): undefined {
  if (name.broken) return undefined;
  const owners = [...new Set(sources.flatMap((source) => source.owner ?? source.name ?? []))];
  const suggestion = suggest(name.text, candidates);
  return fail(
    context,
    name,
    "unknown-column",
    { name: name.text, owners },
    { suggestion: suggestion && spellName(suggestion) },
  );
}
