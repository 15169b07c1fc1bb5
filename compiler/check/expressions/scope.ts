import type { ColumnExpression } from "../../schema/expression.js";
import type { QueryExpression as Value } from "../../schema/query-tree.js";
import type { ColumnField, Declared, Field } from "../../schema/schema.js";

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
  /** Where it has no alias, the other names of its model. */
  readonly otherNames?: readonly string[] | undefined;
  readonly slots: readonly Slot[];
  /** Columns that the database adds, which no `*` has and any field hides. */
  readonly implicit?: readonly Slot[] | undefined;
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

/** The name of the column that a slot is read from, or else its own. */
export function sqlNameOf({ name, declared }: Slot): string {
  return (declared as Partial<ColumnField> | undefined)?.column ?? name;
}

/** As a database would match it: in any letter case, and by the name of its column too. */
export function answersTo(slot: Slot, written: string): boolean {
  if (slot.kind === "unusable") return false;
  const name = written.toLowerCase();
  return slot.name.toLowerCase() === name || sqlNameOf(slot).toLowerCase() === name;
}

/** Those that have exactly this name. Failing that, `asDatabase`, those that answer to it. */
export function named<Item>(
  items: readonly Item[],
  slotOf: (item: Item) => Slot,
  name: string,
  asDatabase: boolean,
): Item[] {
  const exact = items.filter((item) => slotOf(item).name === name);
  if (!asDatabase || exact.some((item) => slotOf(item).kind !== "unusable")) return exact;
  const loose = items.filter((item) => answersTo(slotOf(item), name));
  return loose.length > 0 ? loose : exact;
}

export function slotNamed(
  slots: readonly Slot[],
  name: string,
  asDatabase: boolean,
): Slot | undefined {
  return named(slots, (slot) => slot, name, asDatabase)[0];
}

export function sourceNamed<Item extends Source>(
  sources: readonly Item[],
  name: string,
  asDatabase: boolean,
): Item | undefined {
  const exact = sources.find((source) => source.name === name);
  if (exact || !asDatabase) return exact;
  const isAlike = (own: string | undefined): boolean => own?.toLowerCase() === name.toLowerCase();
  return sources.find((source) => isAlike(source.name) || source.otherNames?.some(isAlike));
}

/** The fields that a bare name could mean, within one scope. */
export function matchesIn(
  scope: Scope,
  name: string,
  asDatabase = false,
): { slot: Slot; source?: Source }[] {
  const merged = slotNamed(scope.merged ?? [], name, asDatabase);
  if (merged) return [{ slot: merged }];
  const fields = scope.sources.flatMap((source) => {
    const slots = source.qualifiedOnly ? [] : named(source.slots, (it) => it, name, asDatabase);
    return slots.map((slot) => ({ slot, source }));
  });
  const alias = slotNamed(scope.aliases ?? [], name, asDatabase);
  const found = named(fields, ({ slot }) => slot, name, asDatabase);
  if (found.length > 0 || alias) return found.length > 0 ? found : [{ slot: alias! }];
  return scope.sources.flatMap((source) => {
    const slot = asDatabase && slotNamed(source.implicit ?? [], name, true);
    return slot ? { slot, source } : [];
  });
}

/** What a bare name means, with nothing reported or recorded. */
export function peek(scope: Scope, name: string, asDatabase = false): Slot | undefined {
  return scopeChain(scope).flatMap((each) => matchesIn(each, name, asDatabase))[0]?.slot;
}
