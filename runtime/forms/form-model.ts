import type { FieldDefinitions } from "../definitions/definition.js";
import { validators, type Validators } from "../definitions/validators.js";
import type { Issue } from "../errors.js";
import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";
import { InvalidValue } from "../values/invalid-value.js";
import type { Json, Shape, ValueDefinition } from "../values/value-type.js";
import type {
  FormDefinition,
  FormField,
  FormReference,
  GroupField,
  ValueField,
} from "./definition.js";
import { startsWithPath, valueAt } from "./paths.js";
import { plainCodec, type PlainCodec, type PlainRow } from "./plain.js";

interface Placed<Field> {
  readonly field: Field;
  readonly path: readonly string[];
  /** The path with dots. */
  readonly name: string;
  /** With the labels of the groups around it. */
  readonly label: string;
  /** Optional itself, or inside an optional group. */
  readonly nullable: boolean;
  readonly readonly: boolean;
  readonly hidden: boolean;
}

export interface FormColumn extends Placed<ValueField> {
  readonly kind: "column";
  readonly codec: PlainCodec;
}

export interface FormGroup extends Placed<GroupField> {
  readonly kind: "group";
  readonly members: readonly FormMember[];
}

export type FormMember = FormColumn | FormGroup;

/** What is wrong with one field, without its name. `field` is empty for the row as a whole. */
export interface FieldProblem {
  readonly field: string;
  readonly message: string;
}

/** A form's fields with their conversions, and the repository's own validation. */
export class FormModel {
  readonly form: FormDefinition;
  readonly members: readonly FormMember[];
  readonly columns: readonly FormColumn[];
  readonly #byName: ReadonlyMap<string, FormColumn>;
  readonly #shapes = new Map<string, Shape>();
  readonly #validators: Validators<unknown, unknown>;

  constructor(form: FormDefinition) {
    this.form = form;
    this.members = form.fields.map((field) => this.#place(field));
    this.columns = columnsIn(this.members);
    this.#byName = new Map(this.columns.map((column) => [column.name, column]));
    const fields = this.#definitions(this.members);
    this.#validators = validators({ name: form.name, table: form.name, fields });
  }

  column(name: string): FormColumn | undefined {
    return this.#byName.get(name);
  }

  columnsNamed(names: readonly string[]): FormColumn[] {
    return names.flatMap((name) => this.#byName.get(name) ?? []);
  }

  /** The reference that this field holds by itself. */
  referenceOf({ name }: FormColumn): FormReference | undefined {
    return this.form.references?.find(({ fields }) => fields.length === 1 && fields[0] === name);
  }

  /** Fields that the row lacks stay missing. */
  toPlain(row: unknown, members = this.members): PlainRow {
    const plain: PlainRow = {};
    for (const member of members) {
      const value = getOwn(row as Row, member.field.name);
      if (value === undefined) continue;
      if (value === null) setOwn(plain, member.field.name, null);
      else if (member.kind === "group") {
        setOwn(plain, member.field.name, this.toPlain(value, member.members));
      } else setOwn(plain, member.field.name, member.codec.write(value));
    }
    return plain;
  }

  /** Converts a plain row for the repository, and checks it as the repository will. */
  fromPlain(plain: unknown, purpose: "insert" | "update"): { row: Row; problems: FieldProblem[] } {
    const { row, issues } = this.#check(plain, purpose);
    return { row, problems: firstOfEachField(issues.map((issue) => this.problemOf(issue))) };
  }

  /** Of some changed fields, each with its whole path into a document. */
  issuesOf(plain: unknown): Issue[] {
    return this.#check(plain, "update").issues;
  }

  #check(plain: unknown, purpose: "insert" | "update"): { row: Row; issues: Issue[] } {
    const unread: Issue[] = [];
    const row = convert(this.members, plain, unread) as Row;
    const { issues = [] } = this.#validators[purpose]["~standard"].validate(row) as {
      issues?: Issue[];
    };
    // A value that cannot be read leaves the rest of its field unconverted, and so at fault too.
    const isRead = ({ path }: Issue): boolean =>
      unread.every(
        (each) => this.problemOf(each).field !== this.problemOf({ path, message: "" }).field,
      );
    return { row, issues: [...unread, ...issues.filter(isRead)] };
  }

  problemOf({ path, message }: Issue): FieldProblem {
    const plainly = message === "must not be null" ? "is required" : message;
    const column = this.columns.find((each) => startsWithPath(path, each.path));
    if (!column) return { field: path.join("."), message: plainly };
    const place = path
      .slice(column.path.length)
      .map((step) => (typeof step === "number" ? `item ${step + 1}` : step));
    return { field: column.name, message: [place.join(", "), plainly].join(" ").trim() };
  }

  #place(field: FormField, parent?: Placed<GroupField>): FormMember {
    const path = [...(parent?.path ?? []), field.name];
    const placed = {
      path,
      name: path.join("."),
      label: parent ? `${parent.label} · ${field.label}` : field.label,
      nullable: field.optional ?? parent?.nullable ?? false,
      readonly: field.readonly ?? parent?.readonly ?? false,
      hidden: field.hidden ?? parent?.hidden ?? false,
    };
    if (field.type !== "group") {
      return { ...placed, kind: "column", field, codec: plainCodec(this.#definition(field)) };
    }
    const members = field.fields.map((each) => this.#place(each, { ...placed, field }));
    return { ...placed, kind: "group", field, members };
  }

  #definitions(members: readonly FormMember[]): FieldDefinitions {
    return Object.fromEntries(
      members.map((member) => [
        member.field.name,
        member.kind === "group"
          ? { optional: member.field.optional, fields: this.#definitions(member.members) }
          : {
              ...this.#definition(member.field),
              column: member.name,
              generated: member.field.generated === "always" ? "always" : undefined,
            },
      ]),
    );
  }

  #definition(field: FormField): ValueDefinition {
    const { optional } = field;
    if (field.type === "group") {
      let shape: Shape | undefined;
      return { type: "json", optional, shape: () => (shape ??= this.#shape(field.fields)) };
    }
    const { scalar, default: fallback, generated, ...described } = field;
    const shape = field.type === "json" ? field.shape : undefined;
    return {
      ...described,
      scalar: scalar === undefined ? undefined : getOwn(this.form.converters ?? {}, scalar),
      // Validation asks only whether there is one.
      default: fallback !== undefined || generated ? () => null : undefined,
      members: field.type === "enum" ? field.options.map(({ name }) => name) : undefined,
      shape: shape === undefined ? undefined : () => this.#namedShape(shape),
    } as unknown as ValueDefinition;
  }

  #namedShape(name: string): Shape {
    const { fields = [], variants } = this.form.shapes?.find((each) => each.name === name) ?? {};
    const shape =
      this.#shapes.get(name) ??
      (variants ? this.#union(variants.map((each) => each.name)) : this.#shape(fields));
    this.#shapes.set(name, shape);
    return shape;
  }

  #union(members: readonly string[]): Shape {
    const variants = (): Record<string, Shape> =>
      Object.fromEntries(members.map((name) => [name, this.#namedShape(name)]));
    return { kind: { type: "enum", members, variants } };
  }

  #shape(fields: readonly FormField[]): Shape {
    return Object.fromEntries(fields.map((field) => [field.name, this.#definition(field)]));
  }
}

export function columnsIn(members: readonly FormMember[]): FormColumn[] {
  return members.flatMap((each) => (each.kind === "group" ? columnsIn(each.members) : each));
}

/** Null too where a group around the field is. */
export function plainAt(row: PlainRow, { path }: FormMember): Json {
  return (valueAt(row, path) ?? null) as Json;
}

/** A value that cannot be read also fails the checks after it, which would only repeat that. */
export function firstOfEachField(problems: readonly FieldProblem[]): FieldProblem[] {
  const seen = new Set<string>();
  return problems.filter(({ field }) => !seen.has(field) && seen.add(field));
}

/** Whatever has no field, or is no object, is left for validation to report. */
function convert(members: readonly FormMember[], plain: unknown, issues: Issue[]): unknown {
  if (!isRecord(plain)) return plain;
  const row: Row = { ...plain };
  for (const member of members) {
    const { name } = member.field;
    const given = getOwn(plain, name);
    if (given == null) continue;
    try {
      const value =
        member.kind === "group" ? convert(member.members, given, issues) : member.codec.read(given);
      setOwn(row, name, value);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      issues.push({ path: [...member.path, ...error.path], message: error.message });
    }
  }
  return row;
}
