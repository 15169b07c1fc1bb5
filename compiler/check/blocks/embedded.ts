// A `type` is checked once, by itself. Each use then copies its fields and constraints.
import type { ast } from "../../../grammar/index.js";
import { columnOf, condition, mapExpression } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField, EmbeddedField, Field } from "../../schema/schema.js";
import { shorten } from "../../schema/shorten.js";
import type { Mutable } from "../../util/collections.js";
import { checkStorable } from "../names.js";
import { lowerCamelCase, snakeCase } from "../naming/case.js";
import { derivedName } from "../naming/database-names.js";
import type { Block, FieldSource, Naming } from "../state/block.js";
import type { Declaration } from "../state/context.js";
import { isVariant } from "../unions.js";
import { MAX_TYPE_DEPTH, passedLimit, TOO_DEEP } from "./type-size.js";

export type CheckType = (declaration: Declaration<ast.ModelDeclaration>) => Block;

interface Use {
  readonly name: string;
  readonly prefix: string;
  readonly optional: boolean;
  /** This use's columns, by their names in the type. */
  readonly copies: Map<string, Mutable<ColumnField>>;
}

export function readEmbedded(
  block: Block,
  { node, attributes, basics }: FieldSource,
  typeName: string,
  checkType: CheckType,
): EmbeddedField | undefined {
  const { context } = block;
  const { openTypes, declarations } = context.project;
  if (openTypes.includes(typeName)) {
    const path = [...openTypes.slice(openTypes.indexOf(typeName)), typeName];
    return context.report("recursive-type", node.type.name, { path });
  }
  const refuse = (limit: string): undefined =>
    context.report("type-too-large", node.type.name, { name: block.name, limit });
  if (openTypes.length > MAX_TYPE_DEPTH) return refuse(TOO_DEEP);
  const type = checkType(declarations.get(typeName) as Declaration<ast.ModelDeclaration>);
  if (type.node.fields.length === 0 && isVariant(context.project, typeName)) {
    return context.report("invalid-type", node.type, {
      problem: `\`${typeName}\` has no field to embed`,
    });
  }
  const chosen = attributes.text("@prefix");
  if (chosen) checkStorable(context, attributes.argument("@prefix")!, chosen);
  const prefix = chosen ?? `${derivedName(context, basics.name)}_`;
  const use: Use = { name: basics.name, prefix, optional: basics.optional, copies: new Map() };
  const fields = type.fields.map((field) => copyField(field, use));
  const field: EmbeddedField = { kind: "embedded", ...basics, typeName, prefix, fields };
  const limit = passedLimit([...block.fields, field]);
  if (limit) return refuse(limit);
  copyFieldExpressions(type, use);
  copyConstraints(block, type, use);
  if (use.optional) addCompletenessCheck(block, field, type, use);
  if (type.needsColumns) block.needsColumns ??= type.needsColumns;
  for (const name of type.failed) block.failed.add(name);
  return field;
}

function copyField(field: Field, use: Use): Field {
  const path = [use.name, ...field.path];
  if (field.kind === "ignored") return { ...field, path };
  if (field.kind === "embedded") {
    const fields = field.fields.map((member) => copyField(member, use));
    return { ...field, path, prefix: use.prefix + field.prefix, fields };
  }
  const column = shorten(use.prefix + field.column);
  const copy = { ...field, path, column, nullable: field.nullable || use.optional };
  use.copies.set(field.column, copy);
  return copy;
}

function copyOf(field: Pick<ColumnField, "column">, use: Use): Mutable<ColumnField> {
  return use.copies.get(field.column)!;
}

function copyExpression(expression: Expression, use: Use): Expression {
  return mapExpression(expression, (node) =>
    node.kind === "column" ? columnOf(copyOf(node, use)) : node,
  );
}

function writable(type: Block): ColumnField[] {
  return type.columns.filter((column) => !column.computed);
}

function allNull(columns: readonly ColumnField[], use: Use): Expression {
  const tests = columns.map((column) => condition("isNull", columnOf(copyOf(column, use))));
  return condition("and", ...tests);
}

/** Where the whole value is null, a computed or backfilled member has to be null as well. */
function copyFieldExpressions(type: Block, use: Use): void {
  for (const column of type.columns) {
    for (const key of ["computed", "backfill"] as const) {
      const original = column[key];
      if (!original) continue;
      const then = copyExpression(original, use);
      const witnesses = writable(type).filter((other) => key === "computed" || !other.backfill);
      const when = condition("not", allNull(witnesses, use));
      copyOf(column, use)[key] =
        use.optional && witnesses.length > 0
          ? { kind: "case", branches: [{ when, then }], type: then.type, nullable: true }
          : then;
    }
  }
}

function copyConstraints(block: Block, type: Block, use: Use): void {
  const renamed = ({ words, variant }: Naming): Naming => ({
    words: words.map((word) => use.prefix + word),
    variant,
  });
  for (const index of type.indexes) {
    block.indexes.push({
      ...index,
      naming: renamed(index.naming),
      parts: index.parts.map((part) => ({
        ...part,
        expression: copyExpression(part.expression, use),
      })),
      ...(index.where && { where: copyExpression(index.where, use) }),
    });
  }
  for (const check of type.checks) {
    const own = copyExpression(check.expression, use);
    const needsGuard = use.optional && !check.passesNulls;
    const expression = needsGuard ? condition("or", allNull(writable(type), use), own) : own;
    block.checks.push({ ...check, naming: renamed(check.naming), expression });
  }
  for (const reference of type.references) {
    const name = lowerCamelCase(`${use.name}_${reference.relation.name}`);
    block.references.push({
      ...reference,
      fields: reference.fields.map((field) => copyOf(field, use)),
      relation: { ...reference.relation, name },
      isNamed: false,
    });
  }
}

/** Either every column is null, or every required one has a value. */
function addCompletenessCheck(block: Block, field: EmbeddedField, type: Block, use: Use): void {
  const columns = writable(type);
  const required = columns.filter((column) => !column.nullable);
  if (required.length === 0 && columns.length > 0 && type.brokenNames.size === 0) {
    block.context.report("indistinct-null", field.location, { field: field.name, type: type.name });
  }
  if (required.length === 0 || columns.length === 1) return;
  const present = required.map((column) => condition("not", allNull([column], use)));
  block.checks.push({
    name: "",
    naming: { words: [snakeCase(field.name)] },
    location: field.location,
    expression: condition("or", allNull(columns, use), condition("and", ...present)),
    passesNulls: true,
  });
}
