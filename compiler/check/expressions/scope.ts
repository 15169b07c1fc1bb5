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
