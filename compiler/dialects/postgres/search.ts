import { documentOf } from "../../../runtime/for-compiler.js";
import type { Search } from "../../schema/search.js";
import { quoteName } from "../sql/fragment.js";
import type { SearchSupport } from "../sql/search-support.js";

export const searchSupport: SearchSupport = {
  tokenizers: ["unicode61"],
  languages: `simple english danish dutch finnish french german hungarian italian norwegian
    portuguese romanian russian spanish swedish turkish`.split(/\s+/),
};

export function createSearch(table: string, { name, columns, language }: Search): string[] {
  const document = documentOf(columns.map(quoteName), language);
  return [`CREATE INDEX ${quoteName(name)} ON ${quoteName(table)} USING gin ((${document}))`];
}

export function dropSearch(_table: string, { name }: Search): string[] {
  return [`DROP INDEX IF EXISTS ${quoteName(name)}`];
}
