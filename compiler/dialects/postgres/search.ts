import { documentOf, quoteName } from "../../../runtime/for-compiler.js";
import type { Search } from "../../schema/search.js";

export function createSearch(table: string, { name, columns, language }: Search): string[] {
  const document = documentOf(columns.map(quoteName), language);
  return [`CREATE INDEX ${quoteName(name)} ON ${quoteName(table)} USING gin ((${document}))`];
}

export function dropSearch(_table: string, { name }: Search): string[] {
  return [`DROP INDEX IF EXISTS ${quoteName(name)}`];
}
