import { lowerCamelCase } from "../../check/naming/case.js";
import type { ReferentialAction } from "../../schema/schema.js";
import type { DraftModel } from "../draft.js";
import { constraintName, findFields } from "./constraints.js";
import { isRelation, type Importing } from "./fields.js";
import { joinModel, type Side } from "./join-tables.js";
import {
  argumentOf,
  attributeOf,
  firstArgument,
  itemsOf,
  PrismaError,
  textOf,
  type Field,
} from "./syntax.js";

/** Adds the relations to the models, and gives a model for each implicit join table. */
export function importRelations(importing: Importing, models: readonly DraftModel[]): DraftModel[] {
  const sides = models.flatMap((model) =>
    importing.blocks
      .get(model.name)!
      .fields.filter((field) => isRelation(importing, field))
      .map((field) => ({ model, field })),
  );
  const joins: DraftModel[] = [];
  for (const side of sides) {
    const { model, field } = side;
    const target = models.find(({ name }) => name === field.type.name);
    if (!target) {
      importing.remarks.leftOut.push(
        `relation ${model.name}.${field.name}: ${field.type.name} is left out`,
      );
      continue;
    }
    const other = sides.find(
      (each) =>
        each !== side &&
        each.model === target &&
        each.field.type.name === model.name &&
        relationName(each.field) === relationName(field),
    );
    if (holdsKey(field)) addReference(importing, side, target, other?.field);
    else if (other && holdsKey(other.field)) continue;
    else if (!other?.field.list || !field.list) {
      throw new PrismaError(
        `${field.place}: neither side of the relation \`${field.name}\` has \`fields:\``,
      );
    } else if (comesFirst(side, other)) {
      joins.push(joinModel(importing, relationName(field), [side, other], [...models, ...joins]));
    }
  }
  return joins;
}

function relationName(field: Field): string | undefined {
  return textOf(firstArgument(attributeOf(field, "relation"), "name"));
}

function holdsKey(field: Field): boolean {
  return argumentOf(attributeOf(field, "relation"), "fields") !== undefined;
}

/** Column A is for the model whose name sorts first; in a model's relation to itself, the field's. */
function comesFirst(a: Side, b: Side): boolean {
  return a.model === b.model ? a.field.name < b.field.name : a.model.name < b.model.name;
}

function addReference(
  importing: Importing,
  { model, field }: Side,
  target: DraftModel,
  other?: Field,
): void {
  const call = attributeOf(field, "relation")!;
  const fields = findFields(model, itemsOf(argumentOf(call, "fields")), field.place);
  const actionOf = (event: string): ReferentialAction | undefined => {
    const name = textOf(argumentOf(call, event));
    return name === undefined ? undefined : (lowerCamelCase(name) as ReferentialAction);
  };
  const onDelete =
    actionOf("onDelete") ?? (fields.every(({ optional }) => optional) ? "setNull" : "restrict");
  if (!importing.hasForeignKeys && actionOf("onDelete") && onDelete !== "noAction") {
    importing.remarks.leftOut.push(
      `onDelete of ${model.name}.${field.name}: Prisma's client carried it out`,
    );
  }
  // The reference makes the relation, and documents it with its field's comment.
  if (field.doc !== undefined)
    fields[0]!.doc = [fields[0]!.doc, field.doc].filter(Boolean).join("\n");
  model.references.push({
    name: constraintName(importing, model.table, call, fields, "_fkey"),
    fields,
    target,
    targetFields: findFields(target, itemsOf(argumentOf(call, "references")), field.place),
    onDelete,
    onUpdate: actionOf("onUpdate") ?? "cascade",
    deferred: false,
    enforced: importing.hasForeignKeys,
    relation: field.name,
    inverse: other && { name: other.name, doc: other.doc, many: other.list },
  });
}
