// SQLite's pragmas leave out expressions, collations and constraint names. They are read from
// the text of the CREATE statements: https://sqlite.org/lang_createtable.html
import {
  codeTokens,
  isWord,
  itemsOf,
  piecesOf,
  sqliteSyntax,
  textOf,
  unquote,
  withoutComments,
  type SqlToken,
} from "../../../../runtime/for-compiler.js";
import type { CatalogCheck } from "../../../contracts/catalog.js";

export interface TableDdl {
  /** In column order. */
  readonly columns: { collation?: string; computed?: string }[];
  readonly checks: CatalogCheck[];
  /** In declared order. */
  readonly foreignKeys: { name?: string; deferred: boolean }[];
  keyName?: string;
  autoincrement: boolean;
}

export interface IndexDdl {
  readonly parts: readonly string[];
  readonly where?: string;
}

const TABLE_CONSTRAINT = ["CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"];
const CONSTANTS = ["NULL", "TRUE", "FALSE", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP"];

export function readTableDdl(sql: string): TableDdl {
  const table: TableDdl = { columns: [], checks: [], foreignKeys: [], autoincrement: false };
  for (const definition of firstList(outline(sql))) {
    const column = isWord(definition[0], ...TABLE_CONSTRAINT) ? undefined : {};
    if (column) table.columns.push(column);
    readDefinition(definition, column ?? {}, table);
  }
  table.autoincrement = codeTokens(sql, sqliteSyntax).some((word) => isWord(word, "AUTOINCREMENT"));
  return table;
}

export function readIndexDdl(sql: string): IndexDdl {
  const tokens = outline(sql);
  const parts = firstList(tokens).map((part) =>
    textOf(isWord(part.at(-1), "ASC", "DESC") ? part.slice(0, -1) : part),
  );
  const where = tokens.findIndex((token) => isWord(token, "WHERE"));
  return { parts, ...(where >= 0 && { where: textOf(tokens.slice(where + 1)) }) };
}

export function readViewSelect(sql: string): string {
  const tokens = outline(sql);
  const as = tokens.findIndex((token) => isWord(token, "AS"));
  return sql.slice(tokens[as + 1]?.start, tokens.at(-1)?.end);
}

/** SQLite takes a name after DEFAULT for a string, though nowhere else in an expression. */
export function readDefault(sql: string): string {
  const [token, more] = codeTokens(sql, sqliteSyntax);
  const isKeyword = isWord(token, ...CONSTANTS);
  if (!token || more || isKeyword || (token.kind !== "word" && token.kind !== "name")) return sql;
  return `'${unquote(token).replaceAll("'", "''")}'`;
}

function readDefinition(
  tokens: readonly SqlToken[],
  column: TableDdl["columns"][number],
  table: TableDdl,
): void {
  let foreignKeyName: string | undefined;
  for (const [index, token] of tokens.entries()) {
    const next = tokens[index + 1];
    if (!next) break;
    const label = tokens[index - 1];
    const name = label && isWord(tokens[index - 2], "CONSTRAINT") ? unquote(label) : undefined;
    const foreignKey = table.foreignKeys.at(-1);
    if (isWord(token, "CHECK")) table.checks.push({ name, expression: inside(next) });
    else if (isWord(token, "PRIMARY")) table.keyName = name;
    else if (isWord(token, "COLLATE")) column.collation = unquote(next);
    else if (isWord(token, "AS")) column.computed = inside(next);
    else if (isWord(token, "FOREIGN")) foreignKeyName = name;
    else if (isWord(token, "REFERENCES")) {
      table.foreignKeys.push({ name: name ?? foreignKeyName, deferred: false });
    } else if (foreignKey && isWord(token, "DEFERRABLE") && !isWord(label, "NOT")) {
      foreignKey.deferred = isWord(next, "INITIALLY") && isWord(tokens[index + 2], "DEFERRED");
    }
  }
}

/** The tokens of `sql`, with each outermost pair of parentheses and its content as one. */
function outline(sql: string): SqlToken[] {
  return withoutComments(piecesOf(sql));
}

/** The comma-separated items in the first parentheses. */
function firstList(tokens: readonly SqlToken[]): SqlToken[][] {
  const group = tokens.find((token) => token.text.startsWith("("));
  return itemsOf(group ? inside(group) : "").map(withoutComments);
}

/** Without comments at either end, which could swallow SQL that is put after it. */
function inside(group: SqlToken): string {
  const tokens = codeTokens(group.text, sqliteSyntax);
  return group.text.slice(tokens[1]?.start, tokens.at(-2)?.end);
}
