import { isRecord, setOwn, type Row } from "../util/objects.js";
import { InvalidValue, within } from "../values/invalid-value.js";
import type { Json } from "../values/value-type.js";
import type { ValueField } from "./definition.js";
import { firstOfEachField, type FieldProblem, type FormModel } from "./form-model.js";
import type { FormColumn, FormGroup, FormMember } from "./form-model.js";
import { valueAt } from "./paths.js";
import type { PlainRow } from "./plain.js";
import { fromText, toText } from "./text.js";

/** What a field's control holds: text as it was typed, a list of such texts, or no value. */
export type Draft = string | readonly string[] | null;

/** By field name: a column's draft, or whether an optional group is there. */
export type Edits = ReadonlyMap<string, Draft | boolean>;

export interface FormSubject {
  readonly model: FormModel;
  readonly purpose: "insert" | "update";
  /** The stored row, or the values that a new one starts with. */
  readonly values: PlainRow;
  /** A new row that gets the secrets of the one that it copies, unless others are typed. */
  readonly isCopy?: boolean;
}

export interface Submission {
  /** A whole new row, or just the changed fields of a stored one. */
  readonly plain: PlainRow;
  /** The same, as a repository takes it. */
  readonly row: Row;
  readonly problems: readonly FieldProblem[];
}

/** A row with edits on top. They are kept apart, so that the row can be refreshed beneath them. */
export class FormState {
  readonly model: FormModel;
  readonly isNew: boolean;
  readonly #hasSecrets: boolean;
  readonly #values: PlainRow;
  readonly #edits: Edits;

  constructor({ model, purpose, values, isCopy }: FormSubject, edits: Edits) {
    this.model = model;
    this.isNew = purpose === "insert";
    this.#hasSecrets = !this.isNew || isCopy === true;
    this.#values = values;
    this.#edits = edits;
  }

  draft(column: FormColumn): Draft {
    const edit = this.#edits.get(column.name) as Draft | undefined;
    return edit === undefined ? this.#initial(column) : edit;
  }

  isPresent(group: FormGroup): boolean {
    return (this.#edits.get(group.name) as boolean | undefined) ?? this.#wasPresent(group);
  }

  isChanged(member: FormMember): boolean {
    if (!this.#edits.has(member.name)) return false;
    if (member.kind === "group") return this.isPresent(member) !== this.#wasPresent(member);
    return JSON.stringify(this.draft(member)) !== JSON.stringify(this.#initial(member));
  }

  get isDirty(): boolean {
    const anyChanged = (members: readonly FormMember[]): boolean =>
      members.some(
        (each) => this.isChanged(each) || (each.kind === "group" && anyChanged(each.members)),
      );
    return anyChanged(this.model.members);
  }

  /** A stored secret, which the form does not have. Its control is empty until it is replaced. */
  isUnseen({ field, path }: FormColumn): boolean {
    return (
      field.writeOnly === true && this.#hasSecrets && valueAt(this.#values, path) === undefined
    );
  }

  isLocked(member: FormMember): boolean {
    return member.readonly && !this.#mustBeGiven(member);
  }

  isShown(member: FormMember): boolean {
    if (this.#mustBeGiven(member)) return true;
    return !member.hidden && !(this.isNew && member.readonly);
  }

  /** Those that have a control, where a problem can be shown. */
  shownColumns(members = this.model.members): FormColumn[] {
    return members.flatMap((member) => {
      if (!this.isShown(member)) return [];
      if (member.kind === "column") return member;
      return this.isPresent(member) ? this.shownColumns(member.members) : [];
    });
  }

  /** The plain values of a reference's fields. Null unless each has a sound one. */
  valuesOf(columns: readonly FormColumn[]): Json[] | null {
    try {
      const values = columns.map((column) => fromDraft(column.field, this.draft(column)));
      return values.includes(null) ? null : values;
    } catch (error) {
      if (error instanceof InvalidValue) return null;
      throw error;
    }
  }

  submit(): Submission {
    const unread: FieldProblem[] = [];
    const plain = this.#read(this.model.members, this.isNew, unread);
    const { row, problems } = this.model.fromPlain(plain, this.isNew ? "insert" : "update");
    const kept = this.model.columns
      .filter((column) => this.#isKept(column))
      .map(({ name }) => name);
    const others = problems.filter(({ field }) => !kept.includes(field));
    return { plain, row, problems: firstOfEachField([...unread, ...others]) };
  }

  #isKept(column: FormColumn): boolean {
    return this.isUnseen(column) && !this.isChanged(column);
  }

  /** No new row could be saved without it, so `@readonly` and `@hidden` wait until it is. */
  #mustBeGiven(member: FormMember): boolean {
    if (!this.isNew || member.field.optional) return false;
    if (member.kind === "group") return member.members.some((each) => this.#mustBeGiven(each));
    return member.field.default === undefined && !member.field.generated;
  }

  #wasPresent({ field, path }: FormGroup): boolean {
    return !field.optional || isRecord(valueAt(this.#values, path));
  }

  #initial(column: FormColumn): Draft {
    const { field, path } = column;
    if (this.isUnseen(column)) return field.list ? [] : "";
    const stored = valueAt(this.#values, path) as Json | undefined;
    const value = stored === undefined ? field.default : stored;
    if (value !== undefined) return toDraft(field, value);
    if (field.optional || field.generated) return null;
    if (field.list) return [];
    return field.type === "bool" ? "false" : null;
  }

  #read(members: readonly FormMember[], whole: boolean, problems: FieldProblem[]): PlainRow {
    const plain: PlainRow = {};
    for (const member of members) {
      const value =
        member.kind === "group"
          ? this.#readGroup(member, whole, problems)
          : this.#readColumn(member, whole, problems);
      if (value !== undefined) setOwn(plain, member.field.name, value);
    }
    return plain;
  }

  #readGroup(group: FormGroup, whole: boolean, problems: FieldProblem[]): Json | undefined {
    const isWhole = whole || this.isChanged(group);
    if (!this.isPresent(group)) return isWhole ? null : undefined;
    const plain = this.#read(group.members, isWhole, problems);
    return isWhole || Object.keys(plain).length > 0 ? plain : undefined;
  }

  #readColumn(column: FormColumn, whole: boolean, problems: FieldProblem[]): Json | undefined {
    const { field, path } = column;
    if (this.#isKept(column)) return undefined;
    if (field.generated === "always" || !(whole || this.isChanged(column))) return undefined;
    try {
      const value = fromDraft(field, this.draft(column));
      const isLeftOut = value === null && !(field.optional && this.#edits.has(column.name));
      return this.isNew && field.generated && isLeftOut ? undefined : value;
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      problems.push(
        this.model.problemOf({ path: [...path, ...error.path], message: error.message }),
      );
      return undefined;
    }
  }
}

export function toDraft(field: ValueField, plain: Json): Draft {
  if (plain === null) return null;
  const text = (value: Json): string => toText(field, value, 2);
  return field.list ? (plain as Json[]).map(text) : text(plain);
}

/** Only text and bytes can be empty. For any other type, an empty control holds no value. */
export function fromDraft(field: ValueField, draft: Draft): Json {
  if (draft === null) return null;
  if (typeof draft !== "string") {
    return draft.map((item, at) => within(at, () => fromText(field, item)));
  }
  const canBeEmpty = field.type === "string" || field.type === "bytes";
  return !canBeEmpty && draft.trim() === "" ? null : fromText(field, draft);
}
