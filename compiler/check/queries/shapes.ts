// Parameters, declared rows and results are all described as a model's fields are.
import type { ast } from "../../../grammar/index.js";
import { sharedOrigins } from "../../schema/origins.js";
import type { DerivedField, RowShape } from "../../schema/query.js";
import type { Declared, Field } from "../../schema/schema.js";
import { blockNamed } from "../declarations.js";
import type { Slot } from "../expressions/scope.js";
import { declareName } from "../names.js";
import { derivedName } from "../naming/database-names.js";
import { columnsIn } from "../state/block.js";
import type { Claimant, Context } from "../state/context.js";
import type { SchemaSymbol } from "../state/symbols.js";
import { refuseObjectList, resolveType } from "../type-references.js";
import { readFieldValue } from "../values/field-values.js";
import { NameAllocator } from "./name-allocator.js";
import type { Outputs } from "./outputs.js";

const PLAIN = { kind: "column", auto: false, encrypted: false, rules: {}, form: {} } as const;

type TakeColumn = (name: string) => string;

function shapeOf(fields: readonly Field[]): RowShape {
  return { fields, columns: fields.flatMap(columnsIn) };
}

export interface DeclaredShape extends RowShape {
  /** Those whose mistake has been reported. */
  readonly brokenNames: readonly string[];
}

/** Reads a query's parameters, or the row of a `native` body. */
export function readShape(
  nodes: readonly (ast.Parameter | ast.Field)[],
  owner: SchemaSymbol,
  context: Context,
  definesNames = true,
): DeclaredShape {
  const scope = new Map<string, Claimant>();
  const names = new NameAllocator();
  const spell = owner.kind === "view" ? (name: string) => derivedName(context, name) : undefined;
  const takeColumn: TakeColumn = (name) => names.take(name, spell);
  const fields: Field[] = [];
  const brokenNames: string[] = [];
  for (const node of nodes) {
    if (!declareName(context, scope, node.name, `\`${owner.name}\``)) continue;
    if (definesNames) context.project.symbols.define(node.kind, context.declared(node), { owner });
    const field = readField(node, takeColumn, context);
    if (field) fields.push(field);
    else brokenNames.push(node.name.text);
  }
  return { ...shapeOf(fields), brokenNames };
}

function readField(
  node: ast.Parameter | ast.Field,
  takeColumn: TakeColumn,
  context: Context,
): Field | undefined {
  const resolved = resolveType(context, node.type);
  if (!resolved) return undefined;
  const { optional } = node.type;
  const basics = { ...context.declared(node), path: [node.name.text], optional, form: {} };
  if (resolved.kind === "value") {
    const { kind: _kind, ...typed } = resolved;
    const field: DerivedField = {
      ...PLAIN,
      ...basics,
      ...typed,
      column: takeColumn(basics.name),
      nullable: optional,
    };
    const fallback =
      node.default &&
      readFieldValue(context, node.default, field, `The default of \`${field.name}\``);
    if (fallback?.kind !== "sql") return { ...field, ...(fallback && { default: fallback }) };
    return context.report("invalid-value", node.default!, {
      problem: "A parameter's default cannot be `sql(...)`",
    });
  }
  if (resolved.kind === "model") {
    return context.report("invalid-type", node.type, {
      problem: `The model \`${resolved.name}\` is not a value`,
      remedy: "Use its key instead.",
    });
  }
  if (node.type.list) return refuseObjectList(context, node.type);
  if (node.default) context.conflict(node.default, "an embedded value", "A default");
  const members = copyMembers(
    blockNamed(context.project, resolved.name).fields,
    basics.name,
    optional,
    takeColumn,
  );
  return { kind: "embedded", ...basics, typeName: resolved.name, prefix: "", fields: members };
}

/** As plain values: how a table stores them says nothing about a parameter or a result. */
function copyMembers(
  fields: readonly Field[],
  root: string,
  optional: boolean,
  takeColumn: TakeColumn,
): Field[] {
  return fields.map((field) => {
    const path = [root, ...field.path];
    if (field.kind === "ignored") return { ...field, path };
    if (field.kind === "embedded")
      return { ...field, path, fields: copyMembers(field.fields, root, optional, takeColumn) };
    const { stored: _stored, collation: _collation, default: fallback, ...member } = field;
    return {
      ...member,
      ...(fallback && fallback.kind !== "sql" && { default: fallback }),
      path,
      column: takeColumn(path.join("_")),
      nullable: optional || field.nullable,
      encrypted: false,
    };
  });
}

/** The row that a select or a `returning` gives. */
export function resultShape({ slots, sqlNames, items }: Outputs, file: string): RowShape {
  let position = 0;

  function fieldsOf(slot: Slot, parent: readonly string[], item: ast.NodeBase): Field[] {
    const name = slot.name || "value";
    const path = [...parent, name];
    const doc = slot.declared?.doc;
    const declared: Declared = {
      name,
      location: slot.declared?.location ?? { file, ...item.range },
      ...(doc !== undefined && { doc }),
    };
    // Inside an embedded value, a member is as its type declares it.
    const member = parent.length > 0 ? (slot.declared as Field) : undefined;
    if (slot.kind === "unusable") return [];
    if (slot.kind === "embedded") {
      const fields = slot.slots.flatMap((inner) => fieldsOf(inner, path, item));
      return [
        {
          kind: "embedded",
          ...declared,
          path,
          optional: slot.nullable,
          form: {},
          typeName: slot.typeName,
          prefix: "",
          fields,
        },
      ];
    }
    const { value, encrypted: origin } = slot;
    const { type, scalar } = origin ?? value;
    const field: DerivedField = {
      ...PLAIN,
      ...declared,
      path,
      column: sqlNames[position++]!,
      type,
      ...(scalar !== undefined && { scalar }),
      ...(value.kind === "column" && value.collation && { collation: value.collation }),
      origins: sharedOrigins([value]),
      ...(member?.kind === "column" && member.computed && { computed: member.computed }),
      optional: member?.optional ?? value.nullable,
      nullable: value.nullable,
      encrypted: origin !== undefined,
      origin,
    };
    return [field];
  }

  return shapeOf(slots.flatMap((slot, index) => fieldsOf(slot, [], items[index]!)));
}
