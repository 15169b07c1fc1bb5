import { isWord, type SqlSyntax } from "../../sql-text/tokens.js";

export const sqliteSyntax: SqlSyntax = {
  string: /x?(?:'[^']*')+/iy,
  name: /(?:"[^"]*")+|(?:`[^`]*`)+|\[[^\]]*\]/y,
  // A carriage return alone does not end it.
  lineComment: /--[^\n]*?(?=\r?\n|$)/y,
  nestedComments: false,
  hasBody: ([first, second, third]) =>
    isWord(first, "CREATE") &&
    isWord(isWord(second, "TEMP", "TEMPORARY") ? third : second, "TRIGGER"),
};
