import { isWord, type SqlSyntax } from "../../sql-text/tokens.js";

export const CURRENT_SCHEMA = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())";

export const postgresSyntax: SqlSyntax = {
  string:
    /[Ee](?:'[^'\\]*(?:\\[^][^'\\]*)*')+|(?:'[^']*')+|(\$(?:[A-Za-z_\x80-\uFFFF][\w\x80-\uFFFF]*)?\$)[^]*?\1/y,
  name: /(?:"[^"]*")+/y,
  nestedComments: true,
  hasBody: (tokens) =>
    isWord(tokens[0], "CREATE") &&
    tokens.some((token, index) => isWord(token, "BEGIN") && isWord(tokens[index + 1], "ATOMIC")),
};
