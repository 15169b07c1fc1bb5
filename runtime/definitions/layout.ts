import { writeCheck, type Check } from "../values/check-value.js";
import type {
  ColumnDefinition,
  FieldDefinition,
  FieldDefinitions,
  ModelDescription,
} from "./definition.js";

export interface LayoutColumn {
  readonly kind: "column";
  /** Its place in a row of values. */
  readonly index: number;
  readonly path: readonly string[];
  /** The path with dots, as callers and errors spell it. */
  readonly name: string;
  readonly sqlName: string;
  readonly definition: ColumnDefinition;
  /** Optional itself, or inside an optional embedded field. */
  readonly nullable: boolean;
  readonly inOptionalGroup: boolean;
  readonly check: Check;
  /** Set where the runtime keeps the value, to the reason why an update cannot. */
  readonly managed: string | undefined;
}

/** The row itself, or an embedded field. */
export interface Group<Column> {
  readonly kind: "group";
  readonly path: readonly string[];
  readonly optional: boolean;
  /** `null` marks an ignored field. */
  readonly fields: ReadonlyMap<string, Column | Group<Column> | null>;
  /** Every column at or below it. */
  readonly columns: readonly Column[];
}

/** Numbers a model's columns. `extend` adds whatever its caller keeps for each. */
export function layOut<Column extends LayoutColumn>(
  model: ModelDescription,
  extend: (column: LayoutColumn) => Column,
): Group<Column> {
  let count = 0;

  function group(
    definitions: FieldDefinitions,
    parent: readonly string[],
    optional: boolean,
    mayBeAbsent: boolean,
  ): Group<Column> {
    const fields = new Map<string, Column | Group<Column> | null>();
    const columns: Column[] = [];
    for (const [name, definition] of inDeclaredOrder(definitions)) {
      const path = [...parent, name];
      if ("ignored" in definition) {
        fields.set(name, null);
        continue;
      }
      const nullable = mayBeAbsent || definition.optional === true;
      if ("fields" in definition) {
        const embedded = group(definition.fields, path, definition.optional === true, nullable);
        fields.set(name, embedded);
        columns.push(...embedded.columns);
        continue;
      }
      const column = extend({
        kind: "column",
        index: count++,
        path,
        name: path.join("."),
        sqlName: definition.column,
        definition,
        nullable,
        inOptionalGroup: mayBeAbsent,
        check: writeCheck(definition),
        managed: whyManaged(model, definition.column),
      });
      fields.set(name, column);
      columns.push(column);
    }
    return { kind: "group", path: parent, optional, fields, columns };
  }

  return group(model.fields, [], false, false);
}

/** The columns that say whether an optional embedded field is there. A computed one may never be null. */
export function storedColumns<Column extends LayoutColumn>({ columns }: Group<Column>): Column[] {
  return columns.filter(({ definition }) => definition.generated !== "always");
}

function inDeclaredOrder(definitions: FieldDefinitions): [string, FieldDefinition][] {
  return Object.entries(definitions).sort(([, a], [, b]) => (a.position ?? 0) - (b.position ?? 0));
}

function whyManaged({ softDelete, audit }: ModelDescription, column: string): string | undefined {
  if (column === softDelete) return "is changed only by delete() and restore()";
  return Object.values(audit ?? {}).includes(column) ? "is kept up by @@audit" : undefined;
}
