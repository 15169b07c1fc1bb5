import {
  enumsOf,
  type EnumDefinition,
  type Snapshot,
  type Table,
  type ViewDefinition,
} from "../../snapshot/index.js";
import { columnDefinition, ddl } from "./columns.js";
import { postgresSql } from "./sql/index.js";

const { quoteName, quoteText } = postgresSql;

export function createEnum({ sqlName, members, doc }: EnumDefinition): string[] {
  const values = members.map((member) => quoteText(member.value)).join(", ");
  return [
    `CREATE TYPE ${quoteName(sqlName)} AS ENUM (${values})`,
    ...commentIfAny("TYPE", [sqlName], doc),
  ];
}

/** Leaves out the foreign keys, whose targets may not be there yet. */
export function createTable(table: Table, snapshot: Snapshot): string[] {
  const enums = enumsOf(snapshot);
  return [
    ddl.createTable(table.name, [
      ...table.columns.map((column) => columnDefinition(column, snapshot)),
      ...(table.key ? [ddl.key(table.key)] : []),
      ...table.checks.map((check) => ddl.check(check, enums)),
    ]),
    ...table.indexes.map((index) => ddl.createIndex(table.name, index, enums)),
    ...commentIfAny("TABLE", [table.name], table.doc),
    ...table.columns.flatMap(({ name, doc }) => commentIfAny("COLUMN", [table.name, name], doc)),
  ];
}

export function createView({ name, sql, doc }: ViewDefinition): string[] {
  if (sql.postgres === undefined) return [];
  return [ddl.createView(name, sql.postgres), ...commentIfAny("VIEW", [name], doc)];
}

type Commentable = "TYPE" | "TABLE" | "COLUMN" | "VIEW";

export function comment(kind: Commentable, path: readonly string[], doc?: string): string {
  const text = doc === undefined ? "NULL" : quoteText(doc);
  return `COMMENT ON ${kind} ${path.map((name) => quoteName(name)).join(".")} IS ${text}`;
}

export function commentIfAny(kind: Commentable, path: readonly string[], doc?: string): string[] {
  return doc === undefined ? [] : [comment(kind, path, doc)];
}
