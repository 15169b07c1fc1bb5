import type { Expression } from "../../schema/expression.js";
import { shorten } from "../../schema/shorten.js";
import { enumsOf, type Column, type Index, type Snapshot } from "../../snapshot/index.js";
import { collatedType } from "../shared/standard-ddl.js";
import { columnSql } from "./columns.js";
import { indexedLength, KEYED_LENGTH } from "./layout.js";
import { mysqlSql } from "./sql/index.js";
import { INVISIBLE } from "./sql/literals.js";

const { quoteName } = mysqlSql;

/** Ends the name of the column that is 1 in the rows which a partial index covers, and else null. */
export const WHERE_SUFFIX = "_where";

/** MariaDB indexes neither an expression nor some of the rows, so generated columns stand in. */
export function hiddenColumns(index: Index): Column[] {
  const columns = index.parts.flatMap(({ expression }, place) =>
    expression.kind === "column" ? [] : partColumn(index, expression, place),
  );
  if (!index.where) return columns;
  const name = hiddenName(index, WHERE_SUFFIX);
  const marker = { name, field: [], type: { kind: "bool" }, nullable: true } as const;
  return [...columns, { ...marker, computed: index.where }];
}

/** The columns that the index is made of, in order. */
export function indexColumnNames(index: Index): string[] {
  const names = index.parts.map(({ expression }, place) =>
    expression.kind === "column" ? expression.column : hiddenName(index, `_${place + 1}`),
  );
  return index.where ? [...names, hiddenName(index, WHERE_SUFFIX)] : names;
}

export function hiddenColumnDefinitions(index: Index, snapshot: Snapshot): string[] {
  return hiddenColumns(index).map((column) => {
    const sql = columnSql(column, snapshot);
    const value = column.computed === index.where ? `IF(${sql.computed}, 1, NULL)` : sql.computed;
    const generated = `GENERATED ALWAYS AS (${value}) VIRTUAL ${INVISIBLE}`;
    return `${quoteName(column.name)} ${collatedType(sql)} ${generated}`;
  });
}

export function indexDefinition(index: Index): string {
  const parts = indexColumnNames(index).map(
    (name, place) => quoteName(name) + (index.parts[place]?.descending ? " DESC" : ""),
  );
  return `${index.unique ? "UNIQUE " : ""}INDEX ${quoteName(index.name)} (${parts.join(", ")})`;
}

/** What tells one row from another in a unique index. */
export function indexedValues({ parts }: Index, snapshot: Snapshot): string[] {
  return parts.map(({ expression }) => mysqlSql.indexPart(expression, enumsOf(snapshot)));
}

function hiddenName(index: Index, suffix: string): string {
  return shorten(`dsm_${index.name}`, suffix);
}

function partColumn(index: Index, expression: Expression, place: number): Column {
  const { type } = expression;
  return {
    name: hiddenName(index, `_${place + 1}`),
    field: [],
    type: type.kind === "string" ? { kind: "string", length: indexedLength(expression) } : type,
    native: type.kind === "bytes" ? { mysql: `VARBINARY(${KEYED_LENGTH})` } : undefined,
    nullable: true,
    computed: expression,
  };
}
