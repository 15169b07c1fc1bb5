import { describeFieldType } from "../schema/describe-type.js";
import type { Schema } from "../schema/index.js";
import type { View } from "../schema/query.js";
import type { ColumnField, Model } from "../schema/schema.js";

/** An entity diagram, before it is drawn. */
export interface Diagram {
  readonly entities: readonly Entity[];
  readonly links: readonly Link[];
}

export interface Entity {
  readonly name: string;
  readonly kind: "model" | "single" | "view";
  readonly rows: readonly Row[];
}

export interface Row {
  readonly name: string;
  /** As the schema writes it, with its `?`. */
  readonly type: string;
  readonly keys: readonly ("PK" | "FK" | "UK")[];
}

/** A foreign key, from the model that holds it. */
export interface Link {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly optional: boolean;
  readonly oneToOne: boolean;
}

export function diagramOf({ models, views }: Schema): Diagram {
  return {
    entities: [...models.values(), ...views.values()].map(entityOf),
    links: [...models.values()].flatMap((model) =>
      model.relations.flatMap((relation) => {
        if (relation.kind !== "reference") return [];
        const { target: to, name: label, optional, fields } = relation;
        return { from: model.name, to, label, optional, oneToOne: isOneToOne(model, fields) };
      }),
    ),
  };
}

/** Whether no two rows can hold the same values in these referencing fields. */
export function isOneToOne(model: Model | View, fields: readonly ColumnField[]): boolean {
  const columns = fields.map(({ column }) => column);
  const uniques = model.indexes
    .filter(({ unique, where, amongLiveRows }) => unique && (!where || amongLiveRows))
    .map(({ parts }) =>
      parts.map(({ expression: part }) => (part.kind === "column" ? part.column : "")),
    );
  const key = model.key ? [model.key.fields.map(({ column }) => column)] : [];
  return [...key, ...uniques].some((set) => set.every((column) => columns.includes(column)));
}

function entityOf(model: Model | View): Entity {
  const rows = model.columns.map((field): Row => {
    const isIn = (fields: readonly ColumnField[] = []): boolean =>
      fields.some(({ column }) => column === field.column);
    const isKey = isIn(model.key?.fields);
    const keys: Row["keys"][number][] = [];
    if (isKey) keys.push("PK");
    if (model.foreignKeys.some(({ fields }) => isIn(fields))) keys.push("FK");
    if (!isKey && isOneToOne(model, [field])) keys.push("UK");
    const type = describeFieldType(field) + (field.nullable ? "?" : "");
    return { name: field.path.join("."), type, keys };
  });
  return { name: model.name, kind: model.kind, rows };
}
