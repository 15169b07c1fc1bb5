import { codeTokens, isWord, sqliteSyntax, unquote } from "../../../../runtime/for-compiler.js";
import type { CatalogColumn, CatalogTable } from "../../../contracts/catalog.js";
import type { ColumnReading } from "../../../contracts/puller.js";
import { foldCase } from "../introspect/spelling.js";
import { sqliteSql } from "../sql/index.js";

const { quoteName, quoteText } = sqliteSql;

/** The type that one of our own unnamed checks holds the column to. */
export function impliedType(table: CatalogTable, column: CatalogColumn): ColumnReading | undefined {
  const name = quoteName(column.name);
  for (const impliedCheck of table.checks.filter((check) => check.name === undefined)) {
    const { expression } = impliedCheck;
    if (column.type === "INTEGER" && expression === `${name} BETWEEN -2147483648 AND 2147483647`) {
      return { type: { kind: "int" }, impliedCheck };
    }
    if (column.type !== "TEXT") continue;
    const length = Number(/\d+$/.exec(expression)?.[0]);
    if (expression === `length(${name}) <= ${length}`)
      return { type: { kind: "string", length }, impliedCheck };
    const members = listedValues(expression, column);
    if (
      members &&
      expression === `${name} IN (${members.map((value) => quoteText(value)).join(", ")})`
    ) {
      return { type: { kind: "string" }, members, impliedCheck };
    }
  }
  return undefined;
}

/** The texts of a check that reads `column IN ('a', 'b')`. */
export function listedValues(expression: string, column: CatalogColumn): string[] | undefined {
  const [subject, operator, opening, ...rest] = codeTokens(expression, sqliteSyntax);
  if (!subject || foldCase(unquote(subject)) !== foldCase(column.name)) return undefined;
  if (!isWord(operator, "IN") || opening?.text !== "(" || rest.pop()?.text !== ")")
    return undefined;
  const isList = rest.every((token, place) =>
    place % 2 ? token.text === "," : token.kind === "string",
  );
  const values = rest.filter(({ kind }) => kind === "string").map(unquote);
  return isList && values.length > 0 && column.collation === undefined
    ? [...new Set(values)]
    : undefined;
}
