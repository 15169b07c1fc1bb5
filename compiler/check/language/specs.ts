/** The blocks that hold fields or attributes. */
export type BlockKind = "model" | "single" | "type" | "mixin" | "enum" | "view";

/**
 * What an attribute is attached to. A `column` is a field of a scalar, enum or list type; a
 * `relation` is a field whose type is a model; `block` stands for the `@@` form.
 */
export type Subject = "column" | "embedded" | "ignored" | "relation" | "member" | "block";

/** What an argument holds, and so what an editor offers for it. */
export type ArgumentKind =
  | "string"
  | "bool"
  | "integer"
  | "choice"
  /** A name that need not exist, such as the old one of a rename. */
  | "name"
  | "names"
  /** A value of the field's type. */
  | "value"
  | "expression"
  | "indexParts"
  /** Fields of the block itself. */
  | "field"
  | "fields"
  /** `Model` or `Model.field`. */
  | "model"
  /** Fields of the model that the attribute or its field's type names. */
  | "foreignField"
  | "foreignFields"
  | "seeds";

export interface ParameterSpec {
  readonly name: string;
  readonly kind: ArgumentKind;
  readonly doc: string;
  /** Written without its name, in this order. */
  readonly positional?: true;
  readonly required?: true;
  readonly choices?: readonly string[];
}

export interface AttributeSpec {
  /** With its `@` or `@@`. */
  readonly name: string;
  readonly doc: string;
  readonly on: readonly Subject[];
  readonly in: readonly BlockKind[];
  readonly parameters: readonly ParameterSpec[];
  readonly repeatable?: true;
  /** It names one table, so a mixin cannot have it. */
  readonly unshared?: true;
  /** Attributes that cannot share a field or block with this one. */
  readonly excludes?: readonly string[];
}

export function required(name: string, kind: ArgumentKind, doc: string): ParameterSpec {
  return { name, kind, doc, positional: true, required: true };
}

export function named(name: string, kind: ArgumentKind, doc: string): ParameterSpec {
  return { name, kind, doc };
}

export function choice(name: string, choices: readonly string[], doc: string): ParameterSpec {
  return { name, kind: "choice", choices, doc };
}

/** Such as `@@check(condition, name:)`. */
export function signatureOf({
  name,
  parameters,
}: Pick<AttributeSpec, "name" | "parameters">): string {
  const written = parameters.map(({ name, kind, positional }) => {
    if (!positional) return `${name}:`;
    return kind === "fields" || kind === "indexParts" ? `[${name}]` : name;
  });
  return written.length === 0 ? name : `${name}(${written.join(", ")})`;
}
