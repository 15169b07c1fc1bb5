import type { ast } from "../../../grammar/index.js";
import { describeFieldType } from "../../schema/describe-type.js";
import type { Audit, ColumnField } from "../../schema/schema.js";
import type { DefaultValue, ValueType } from "../../schema/types.js";
import type { Mutable } from "../../util/collections.js";
import { findColumn } from "../find-field.js";
import { derivedName } from "../naming/database-names.js";
import type { Attribute } from "../state/attributes.js";
import { addField, type ModelBlock } from "../state/block.js";
import { seeAlso } from "../state/context.js";
import { pathOf } from "../words.js";

/** A field whose value the runtime keeps. */
interface Role {
  readonly doc: string;
  /** The field that is added where the model has none. */
  readonly added: { readonly type: ValueType; readonly optional: boolean };
  readonly needs: string;
  readonly suits: (field: ColumnField) => boolean;
  /** Given to a required field that has no default, so that raw SQL and old rows get a value. */
  readonly fallback?: DefaultValue;
}

const DELETED: Role = {
  doc: "When the row was deleted; null while it is live.",
  added: { type: { kind: "datetime" }, optional: true },
  needs: "a `datetime?` or `bool` field",
  suits: ({ type, optional, scalar }) =>
    !scalar && (type.kind === "bool" || (type.kind === "datetime" && optional)),
  fallback: { kind: "constant", value: false },
};

const TIME: Omit<Role, "doc"> = {
  added: { type: { kind: "datetime" }, optional: false },
  needs: "a `datetime` field",
  suits: ({ type, scalar }) => !scalar && type.kind === "datetime",
  fallback: { kind: "now" },
};

const ACTOR: Omit<Role, "doc"> = {
  added: { type: { kind: "string" }, optional: true },
  needs: "a string, UUID or integer field",
  suits: ({ type }) => ["string", "uuid", "int", "long", "bigint"].includes(type.kind),
};

const AUDIT_ROLES: readonly (readonly [keyof Audit, Role])[] = [
  ["createdAt", { ...TIME, doc: "When the row was made." }],
  ["updatedAt", { ...TIME, doc: "When the row last changed." }],
  ["createdBy", { ...ACTOR, doc: "Who made the row." }],
  ["updatedBy", { ...ACTOR, doc: "Who last changed the row." }],
];

export function readLifecycle(block: ModelBlock): void {
  const softDelete = block.attributes.get("@@softDelete");
  const marker = softDelete && fieldFor(block, softDelete, "field", "deletedAt", DELETED);
  if (marker) block.softDelete = marker;
  const audit = block.attributes.get("@@audit");
  if (audit) readAudit(block, audit);
  readUpdatedAt(block);
  readVersion(block);
  if (block.failed.has("@@softDelete")) excuse(block, "deletedAt");
  if (block.failed.has("@@audit")) for (const [name] of AUDIT_ROLES) excuse(block, name);
}

/** Uses of a field that a misspelled attribute would have added are not mistakes of their own. */
function excuse(block: ModelBlock, name: string): void {
  if (!block.scope.has(name)) block.brokenNames.add(name);
}

function readAudit(block: ModelBlock, attribute: Attribute): void {
  const audit: Mutable<Audit> = {};
  const by = attribute.arguments.bool("by");
  for (const [name, role] of AUDIT_ROLES) {
    const named = attribute.arguments.node(name);
    if (name.endsWith("By") && !by) {
      if (!named) continue;
      if (by === false) block.context.conflict(named, "`by: false`", `\`${name}:\``);
    }
    const field = fieldFor(block, attribute, name, name, role);
    if (field && (field === block.softDelete || Object.values(audit).includes(field))) {
      block.context.report("repeated-field", named ?? attribute.head, { field: field.name });
    } else if (field) audit[name] = field;
  }
  block.audit = audit;
}

/** The field that the argument names; else the one with the usual name; else a new one. */
function fieldFor(
  block: ModelBlock,
  attribute: Attribute,
  argument: string,
  usualName: string,
  role: Role,
): ColumnField | undefined {
  const { context } = block;
  const named = attribute.arguments.node(argument);
  const use = `kept by \`${attribute.spec.name}\``;
  if (!named && !block.scope.has(usualName)) return addImplicit(block, attribute, usualName, role);
  const field = named ? findColumn(block, pathOf(named)!, use) : usualField(block, usualName, use);
  if (!field) return undefined;
  context.project.filledFields.add(field.location);
  const where = named ?? attribute.head;
  const is = obstacle(block, field);
  if (is) context.report("unusable-field", where, { field: field.name, is, use });
  else if (field.encrypted) context.report("encrypted-field", where, { field: field.name, use });
  else if (!role.suits(field)) {
    const type = describeFieldType(field) + (field.optional ? "?" : "");
    const parameters = {
      attribute: attribute.spec.name,
      needs: role.needs,
      field: field.name,
      type,
    };
    context.report("wrong-field-type", where, parameters);
  } else return withFallback(field, role.fallback);
  return undefined;
}

function usualField(block: ModelBlock, name: string, use: string): ColumnField | undefined {
  const field = block.fields.find((each) => each.name === name);
  if (field?.kind === "column") return field;
  if (!block.brokenNames.has(name)) {
    const parameters = { field: name, is: field?.kind ?? "a relation", use };
    block.context.report("unusable-field", block.scope.get(name)!.location, parameters);
  }
  return undefined;
}

function obstacle(block: ModelBlock, field: ColumnField): string | undefined {
  const attributes = block.written.find((each) => each.field === field)?.attributes;
  if (field.path.length > 1) return "inside an embedded field";
  const [rival] = attributes?.all("@computed", "@auto", "@version", "@id", "@secret") ?? [];
  return rival && `marked \`${rival.spec.name}\``;
}

function withFallback(field: Mutable<ColumnField>, fallback?: DefaultValue): ColumnField {
  if (fallback && !field.optional) field.default ??= fallback;
  return field;
}

function addImplicit(
  block: ModelBlock,
  { head }: Attribute,
  name: string,
  role: Role,
): ColumnField {
  const { type, optional } = role.added;
  const field: ColumnField = {
    kind: "column",
    name,
    doc: role.doc,
    location: block.context.at(head),
    path: [name],
    optional,
    form: { readonly: true },
    column: derivedName(block.context, name),
    type,
    nullable: optional,
    auto: false,
    encrypted: false,
    rules: {},
  };
  block.scope.set(name, field);
  block.context.project.symbols.define("field", field, { owner: block.symbol, implicit: true });
  addField(block, field);
  return withFallback(field, role.fallback);
}

/** With no default of its own, the field is stamped by the program alone. */
function readUpdatedAt(block: ModelBlock): void {
  const { context } = block;
  for (const { field, attributes } of block.written) {
    const head = attributes.get("@updatedAt")?.head;
    if (!head || field.kind !== "column") continue;
    if (block.attributes.has("@@audit")) {
      context.conflict(head, "`@@audit`", "`@updatedAt`");
    } else if (block.audit) {
      context.report("duplicate-attribute", head, { name: "@updatedAt", owner: block.name });
    } else if (field === block.softDelete) {
      context.report("repeated-field", head, { field: field.name });
    } else {
      if (!field.default) field.columnDefault ??= null;
      context.project.filledFields.add(field.location);
      block.audit = { updatedAt: withFallback(field, TIME.fallback) };
    }
  }
}

function readVersion(block: ModelBlock): void {
  const { context } = block;
  let first: ast.NodeBase | undefined;
  for (const { field, attributes } of block.written) {
    const head = attributes.get("@version")?.head;
    if (!head || field.kind !== "column") continue;
    if (first) {
      const parameters = { name: "@version", owner: block.name };
      context.report("duplicate-attribute", head, parameters, seeAlso(context.at(first)));
    } else if (block.attributes.has("@@keyless")) {
      context.conflict(head, "`@@keyless`", "`@version`");
    }
    first ??= head;
    withFallback(field, { kind: "constant", value: 1 });
    block.version ??= field;
  }
}
