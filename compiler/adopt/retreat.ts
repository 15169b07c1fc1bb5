// What a part of a draft falls back on when it is not accepted. Nothing goes without a remark.
import { enumNameOf } from "../snapshot/index.js";
import type * as draft from "./draft.js";
import type { Constraint, Draft, DraftModel } from "./draft.js";

export type Retreat = (reason: string) => void;

export function describeConstraint(
  kind: string,
  { table }: Pick<DraftModel, "table">,
  { name, fields }: Constraint,
): string {
  return `${kind} ${name ?? `on (${fields.map(({ column }) => column).join(", ")})`} of ${table}`;
}

export class Retreats {
  readonly #draft: Draft;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  model(model: DraftModel, reason: string): void {
    const { models } = this.#draft;
    if (!models.includes(model)) return;
    this.#draft.models = models.filter((other) => other !== model);
    this.#leaveOut(`table ${model.table}`, reason);
    for (const other of this.#draft.models) {
      for (const reference of other.references.filter(({ target }) => target === model)) {
        this.#dropReference(other, reference, `${model.table} is left out`);
      }
    }
  }

  /** Its columns become text of the same SQL type. */
  enum(definition: draft.DraftEnum, reason: string): void {
    const { enums, models, views } = this.#draft;
    if (!enums.includes(definition)) return;
    this.#draft.enums = enums.filter((other) => other !== definition);
    this.#leaveOut(`enum ${definition.sqlName ?? definition.name}`, reason);
    for (const field of [...models, ...views].flatMap(({ fields }) => fields)) {
      if (enumNameOf(field.type) !== definition.name) continue;
      const text = { kind: "string" } as const;
      field.type = field.type.kind === "list" ? { kind: "list", element: text } : text;
      field.native = field.sqlType;
    }
  }

  view(view: draft.DraftView, reason: string): void {
    if (view.spellings.shift() === undefined || view.spellings.length > 0) return;
    this.#draft.views = this.#draft.views.filter((other) => other !== view);
    this.#leaveOut(`view ${view.table}`, reason);
  }

  default(model: DraftModel, field: draft.DraftField, reason: string): void {
    field.defaults.shift();
    if (field.defaults.length > 0) return;
    this.#leaveOut(`default of ${model.table}.${field.column}`, reason);
  }

  auto(model: DraftModel, field: draft.DraftField, reason: string): void {
    field.auto = false;
    this.#leaveOut(`numbering of ${model.table}.${field.column}`, reason);
  }

  computed(model: DraftModel, field: draft.DraftField, reason: string): void {
    field.computed.shift();
    if (field.computed.length === 0) this.model(model, reason);
  }

  index(model: DraftModel, index: draft.DraftIndex, reason: string): void {
    index.spellings.shift();
    if (index.spellings.length > 0) return;
    model.indexes = model.indexes.filter((other) => other !== index);
    this.#leaveOut(describeConstraint("index", model, index), reason);
  }

  check(model: DraftModel, check: draft.DraftCheck, reason: string): void {
    check.spellings.shift();
    if (check.spellings.length > 0) return;
    model.checks = model.checks.filter((other) => other !== check);
    this.#leaveOut(describeConstraint("check", model, check), reason);
  }

  /** The relation may still do without its foreign key. */
  reference(model: DraftModel, reference: draft.DraftReference, reason: string): void {
    if (!reference.enforced) return this.#dropReference(model, reference, reason);
    reference.enforced = false;
    this.#leaveOut(describeConstraint("foreign key", model, reference), reason);
  }

  inverse(reference: draft.DraftReference, reason: string): void {
    this.#leaveOut(`relation ${reference.target.name}.${reference.inverse?.name}`, reason);
    reference.inverse = undefined;
  }

  manyToMany(model: DraftModel, relation: draft.ManyToMany, reason: string): void {
    model.manyToMany = model.manyToMany.filter((other) => other !== relation);
    this.#leaveOut(`relation ${model.name}.${relation.name}`, reason);
  }

  #dropReference(model: DraftModel, reference: draft.DraftReference, reason: string): void {
    model.references = model.references.filter((other) => other !== reference);
    this.#leaveOut(
      reference.enforced
        ? describeConstraint("foreign key", model, reference)
        : `relation ${model.name}.${reference.relation}`,
      reason,
    );
  }

  #leaveOut(subject: string, reason: string): void {
    this.#draft.remarks.leftOut.push(`${subject}: ${reason}`);
  }
}
