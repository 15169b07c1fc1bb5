import { columnsOf } from "../../schema/expression-tools.js";
import { unwrapped } from "../../schema/native-text.js";
import {
  enumsOf,
  type Column,
  type ForeignKey,
  type Key,
  type Snapshot,
  type Table,
  type ViewDefinition,
} from "../../snapshot/index.js";
import { neededFirst } from "../../util/collections.js";
import {
  BY_CODE_POINT,
  collationOf,
  columnDefinition,
  commentText,
  ddl,
  isText,
} from "./columns.js";
import { hiddenColumnDefinitions, indexDefinition } from "./indexes.js";

/** One statement, which leaves out the foreign keys, whose targets may not be there yet. */
export function createTable(table: Table, snapshot: Snapshot): string {
  const collation = tableCollation(table);
  const created = ddl.createTable(table.name, [
    ...readersLast(table.columns).map((column) => columnDefinition(column, snapshot, collation)),
    ...table.indexes.flatMap((index) => hiddenColumnDefinitions(index, snapshot)),
    ...(table.key ? [primaryKey(table.key)] : []),
    ...table.indexes.map(indexDefinition),
    ...table.checks.map((check) => ddl.check(check, enumsOf(snapshot))),
  ]);
  const comment = table.doc === undefined ? "" : ` COMMENT = ${commentText(table.doc)}`;
  return `${created} ENGINE = InnoDB ${textOption(table)}${comment}`;
}

/** None where some text is left to the server's collation, and would take the table's instead. */
function tableCollation({ columns }: Table): string | undefined {
  const isLeft = (column: Column): boolean => isText(column) && !collationOf(column);
  return columns.some(isLeft) ? undefined : BY_CODE_POINT;
}

/** MariaDB reads a table's expressions in the table's character set, so that is always Unicode. */
export function textOption(table: Table): string {
  const collation = tableCollation(table);
  return collation ? `COLLATE = ${collation}` : "CHARSET = utf8mb4";
}

export function primaryKey({ columns }: Key): string {
  return `PRIMARY KEY (${ddl.names(columns)})`;
}

/** One statement, which takes effect whole or not at all. With no action, none. */
export function alterTable(table: string, actions: readonly string[]): string[] {
  if (actions.length <= 1) return actions.map((action) => ddl.alterTable(table, action));
  return [ddl.alterTable(table, "").trimEnd() + actions.map((action) => `\n  ${action}`).join(",")];
}

export function addForeignKeys(table: string, keys: readonly ForeignKey[]): string[] {
  return alterTable(
    table,
    keys.map((key) => `ADD ${ddl.foreignKey(key)}`),
  );
}

export function createView({ name, sql }: ViewDefinition): string[] {
  return sql.mysql === undefined ? [] : [ddl.createView(name, unwrapped(sql.mysql))];
}

/** A generated column can read only those generated columns that stand before it. */
export function readersLast(columns: readonly Column[]): Column[] {
  return neededFirst(columns, (column) => {
    const reads = column.computed ? columnsOf(column.computed) : [];
    return columns.filter(({ name, computed }) => computed && reads.includes(name));
  });
}

/**
 * Opens every script, so that it means the same in any client. Outside strict mode the server cuts
 * values to fit, and without NO_AUTO_VALUE_ON_ZERO it gives a row numbered 0 another number.
 */
export const SESSION_SETTINGS = [
  `SET NAMES utf8mb4 COLLATE ${BY_CODE_POINT}`,
  "SET SESSION time_zone = '+00:00', group_concat_max_len = 1073741824,\n" +
    "  sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'",
];
