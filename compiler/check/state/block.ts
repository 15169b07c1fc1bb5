import type { ast, Location } from "../../../grammar/index.js";
import type * as model from "../../schema/schema.js";
import type { Search } from "../../schema/search.js";
import type { Mutable } from "../../util/collections.js";
import type { Attribute, Attributes } from "./attributes.js";
import type { Claimant, Declaration } from "./context.js";

/** A model, single or type while it is being checked. */
export interface Block extends Declaration<ast.ModelDeclaration> {
  readonly name: string;
  readonly attributes: Attributes;
  /** Every member's name, whatever became of it. */
  readonly scope: Map<string, Claimant>;
  /** Members whose mistake has been reported, so that their uses are not. */
  readonly brokenNames: Set<string>;
  /** The attributes that were attempted and reported, on the block or on any of its fields. */
  readonly failed: Set<string>;
  readonly fields: model.Field[];
  readonly columns: model.ColumnField[];
  readonly written: WrittenField[];
  readonly relationFields: RelationField[];
  readonly indexes: IndexDraft[];
  readonly checks: CheckDraft[];
  readonly references: ReferenceDraft[];
  /** An attribute that keeps this type from shaping a JSON value. */
  needsColumns?: Claimant;
}

export type Lifecycle = Mutable<
  Pick<model.Model, "softDelete" | "cascadeMark" | "audit" | "version">
>;

export interface ModelBlock extends Block, Lifecycle {
  readonly table: string;
  readonly repository: string;
  readonly store?: string;
  readonly was?: string;
  key?: KeyDraft;
  search?: Search | undefined;
  title?: model.ColumnField;
  readonly foreignKeys: ForeignKeyDraft[];
  readonly relations: model.Relation[];
}

/** What every kind of field has. */
export type FieldBasics = Pick<
  model.Field,
  "name" | "doc" | "location" | "path" | "optional" | "was" | "form"
>;

export interface FieldSource {
  readonly node: ast.Field;
  readonly attributes: Attributes;
  readonly basics: FieldBasics;
}

export interface WrittenField {
  readonly node: ast.Field;
  readonly attributes: Attributes;
  readonly field: Mutable<model.ColumnField> | model.EmbeddedField;
}

/** A field whose type is a model. */
export interface RelationField {
  readonly node: ast.Field;
  readonly attributes: Attributes;
  readonly declared: model.Declared;
  readonly target: string;
}

export interface ChosenName {
  readonly text: string;
  readonly location: Location;
}

/** What a constraint's name is made from. */
export interface Naming {
  readonly chosen?: ChosenName | undefined;
  /** Mostly its columns. They stand between the table's name and the suffix. */
  readonly words: readonly string[];
  /** Tells apart constraints with the same words. The one without it keeps the plain name. */
  readonly variant?: string | undefined;
}

export interface Constraint {
  /** Empty until every constraint of the project is known. */
  name: string;
  readonly naming: Naming;
  readonly location: Location;
}

export interface KeyDraft extends Constraint, Omit<model.Key, "name"> {}

export interface IndexDraft extends Constraint, Mutable<Omit<model.Index, "name">> {}

export interface CheckDraft extends Constraint, Omit<model.Check, "name"> {
  /** It needs no guard inside an optional embedded field. */
  readonly passesNulls?: true;
}

/** A reference as it is written, before the model at its other end has been checked. */
export interface ReferenceDraft {
  /** The block that it is written in, which for an embedded one is the `type`. */
  readonly origin: Block;
  readonly attribute: Attribute;
  /** The field that the attribute is on. */
  readonly field?: ast.Field | undefined;
  readonly fields: readonly model.ColumnField[];
  readonly target: ast.Name;
  readonly targetPaths?: readonly (readonly ast.Name[])[] | undefined;
  readonly relation: model.Declared;
  /** Whether the relation's name stands, as it is, after `as:`. */
  readonly isNamed: boolean;
  readonly chosenName?: ChosenName | undefined;
}

export interface ForeignKeyDraft extends Constraint, Omit<model.ForeignKey, "name"> {
  readonly reference: ReferenceDraft;
  spansStores?: true;
}

/** Whether the database has a foreign key for the reference. */
export function isEnforced({ attribute }: ReferenceDraft): boolean {
  return attribute.arguments.bool("constraint") !== false;
}

export function columnsIn(field: model.Field): model.ColumnField[] {
  if (field.kind === "embedded") return field.fields.flatMap(columnsIn);
  return field.kind === "column" ? [field] : [];
}

export function addField(block: Block, field: model.Field): void {
  block.fields.push(field);
  block.columns.push(...columnsIn(field));
}

export function dottedName(field: model.Field): string {
  return field.path.join(".");
}
