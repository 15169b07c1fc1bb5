// What ALTER COLUMN cannot do: work out new values, and give or take IDENTITY.
import { step, type Step } from "../../../changes/step.js";
import { shorten } from "../../../schema/shorten.js";
import {
  databaseDefault,
  qualifiedName,
  type Snapshot,
  type Table,
} from "../../../snapshot/index.js";
import type { Guards } from "../../shared/guards.js";
import { later } from "../batch.js";
import { columnDefinition, constraintName, ddl, nullability } from "../columns.js";
import { quoteName, quotePlain } from "../sql/literals.js";

const SUCCESSOR = "dsm_new";

export interface Shape {
  readonly name: string;
  /** With its collation. */
  readonly type: string;
  readonly nullable: boolean;
}

/** Type, collation and nullability are all restated: the column loses what is left out. */
export function alterColumn(table: string, { name, type, nullable }: Shape): string {
  return ddl.alterTable(table, `ALTER COLUMN ${quoteName(name)} ${type} ${nullability(nullable)}`);
}

export function update(table: string, column: string, value: string, rows = ""): string {
  return later(`UPDATE ${quoteName(table)} SET ${quoteName(column)} = ${value}${rows}`);
}

/** A new column, filled with `value` where the old one has any, takes the old one's name. */
export function replaceColumn(table: string, shape: Shape, value: string): string[] {
  return [
    ddl.alterTable(table, `ADD ${quoteName(SUCCESSOR)} ${shape.type} NULL`),
    update(table, SUCCESSOR, value, ` WHERE ${quoteName(shape.name)} IS NOT NULL`),
    ddl.dropColumn(table, shape.name),
    ddl.renameColumn(table, SUCCESSOR, shape.name),
    ...(shape.nullable ? [] : [alterColumn(table, shape)]),
  ];
}

/**
 * Copies the stored columns into a table that has the IDENTITY, whose counter the copy moves past
 * the highest value. All else that the schema knows of is gone by now, and comes back afterwards.
 */
export function rebuildStep(table: Table, snapshot: Snapshot, guards: Guards): Step {
  const columns = table.columns.filter(({ computed }) => !computed);
  const auto = columns.find((column) => column.auto)!;
  const name = shorten(`${SUCCESSOR}_${table.name}`);
  const [old, fresh] = [quoteName(table.name), quoteName(name)];
  const names = ddl.names(columns.map((column) => column.name));
  const id = `OBJECT_ID(${quotePlain(old)})`;
  const others = [
    `SELECT 1 FROM sys.objects WHERE parent_object_id = ${id}`,
    `SELECT 1 FROM sys.indexes WHERE object_id = ${id} AND index_id > 0`,
    `SELECT 1 FROM sys.database_permissions WHERE class = 1 AND major_id = ${id}`,
    `SELECT 1 FROM sys.columns WHERE object_id = ${id} HAVING COUNT(*) <> ${columns.length}`,
  ];
  const statements = [
    ...columns
      .filter((column) => databaseDefault(column))
      .map((column) =>
        ddl.dropConstraint(table.name, constraintName(table.name, column.name, "default")),
      ),
    guards.about(
      auto,
      "can only be numbered in a new table, which would lack a column, index, constraint, " +
        "trigger or grant that is not in the schema. Remove that first, and add it again afterwards.",
      others.join("\nUNION ALL "),
    ),
    ddl.createTable(
      name,
      columns.map((column) => columnDefinition(table.name, column, snapshot)),
    ),
    later(
      [
        `SET IDENTITY_INSERT ${fresh} ON`,
        `INSERT INTO ${fresh} (${names}) SELECT ${names} FROM ${old} WITH (TABLOCKX, HOLDLOCK)`,
        `SET IDENTITY_INSERT ${fresh} OFF`,
      ].join(";\n"),
    ),
    ddl.drop("TABLE", table.name),
    ddl.renameTable(name, table.name),
  ];
  return step(`Number ${qualifiedName(table, auto)} from past its highest value.`, statements, {
    locks: true,
  });
}
