import { shorten } from "../../schema/shorten.js";
import {
  enumsOf,
  type Enums,
  type Index,
  type Snapshot,
  type Table,
  type ViewDefinition,
} from "../../snapshot/index.js";
import { castTo } from "../shared/sql/fragment.js";
import { later } from "./batch.js";
import { columnDefinition, ddl, isVerbatim } from "./columns.js";
import { printFilter } from "./filters.js";
import { sqlserverSql } from "./sql/index.js";
import { quoteName } from "./sql/literals.js";
import { byCodePoint } from "./sql/text.js";
import { isText, KEYED_LENGTH, portableType } from "./sql/types.js";

/** Leaves out the foreign keys, whose targets may not be there yet. */
export function createTable(table: Table, snapshot: Snapshot): string[] {
  const enums = enumsOf(snapshot);
  return [
    ddl.createTable(table.name, [
      ...table.columns.map((column) => columnDefinition(table.name, column, snapshot)),
      ...(table.key ? [ddl.key(table.key)] : []),
      ...table.checks.map((check) => ddl.check(check, enums)),
    ]),
    ...table.indexes.flatMap((index) => createIndex(table.name, index, enums)),
  ];
}

/** An index takes only columns, so each expression in it gets a computed one. */
function partColumns({ name, parts }: Index): { name: string; isMade: boolean }[] {
  return parts.map(({ expression }, place) =>
    expression.kind === "column"
      ? { name: expression.column, isMade: false }
      : { name: shorten(`dsm_${name}`, `_${place + 1}`), isMade: true },
  );
}

export function createIndex(table: string, index: Index, enums: Enums): string[] {
  const columns = partColumns(index);
  const additions = index.parts.flatMap(({ expression }, place) => {
    const { name, isMade } = columns[place]!;
    if (!isMade) return [];
    const { type } = expression;
    const value = sqlserverSql.expression(expression, enums);
    const typed = isText(type)
      ? byCodePoint(castTo(`nvarchar(${KEYED_LENGTH})`, value))
      : castTo(type.kind === "bytes" ? "varbinary(900)" : portableType(type, enums), value);
    const formula = isVerbatim(expression) ? `(${value})` : typed.text;
    return later(ddl.alterTable(table, `ADD ${quoteName(name)} AS ${formula} PERSISTED`));
  });
  const parts = index.parts.map(
    ({ descending }, place) => quoteName(columns[place]!.name) + (descending ? " DESC" : ""),
  );
  const kind = index.unique ? "UNIQUE INDEX" : "INDEX";
  const create = `CREATE ${kind} ${quoteName(index.name)} ON ${quoteName(table)} (${parts.join(", ")})`;
  const filter = index.where && printFilter(index.where, enums);
  return [...additions, filter ? later(`${create} WHERE ${filter}`) : create];
}

export function dropIndex(table: string, index: Index): string[] {
  return [
    `DROP INDEX ${quoteName(index.name)} ON ${quoteName(table)}`,
    ...partColumns(index).flatMap(({ name, isMade }) =>
      isMade ? ddl.dropColumn(table, name) : [],
    ),
  ];
}

export function createView({ name, sql }: ViewDefinition): string[] {
  return sql.sqlserver === undefined ? [] : [later(ddl.createView(name, sql.sqlserver))];
}
