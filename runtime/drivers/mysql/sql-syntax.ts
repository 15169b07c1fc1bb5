import { isWord, type SqlSyntax, type SqlToken } from "../../sql-text/tokens.js";

/** As the server reads SQL under its default sql_mode. */
export const mysqlSyntax: SqlSyntax = {
  string: /(?:'[^'\\]*(?:\\[^][^'\\]*)*')+|(?:"[^"\\]*(?:\\[^][^"\\]*)*")+/y,
  name: /(?:`[^`]*`)+/y,
  lineComment: /(?:--(?=\s|$|dsm:)|#)[^\n\r]*/y,
  executableComment: /\/\*M?![^]*?\*\//y,
  nestedComments: false,
  hasBody: (tokens) => openBlocks(tokens) > 0,
  nestedBodies: true,
  delimiterCommand: /DELIMITER[ \t]+(\S+)/iy,
};

const PROGRAMS = ["TRIGGER", "PROCEDURE", "FUNCTION", "EVENT"];
const LOOPS = ["IF", "LOOP", "WHILE", "REPEAT", "FOR"];

/** How many compound statements of a stored program are still open. */
function openBlocks(tokens: readonly SqlToken[]): number {
  const head = tokens
    .slice(0, 12)
    .find((token) => isWord(token, ...PROGRAMS, "TABLE", "VIEW", "INDEX"));
  const isProgram = isWord(tokens[0], "CREATE", "ALTER") && isWord(head, ...PROGRAMS);
  if (!isProgram && !(isWord(tokens[0], "BEGIN") && isWord(tokens[1], "NOT"))) return 0;
  let [depth, openIfs] = [0, 0];
  for (const [index, token] of tokens.entries()) {
    const [previous, next] = [tokens[index - 1], tokens[index + 1]];
    if (previous?.text === "." || isWord(previous, "END")) continue;
    // Inside a block its END is enough, but a trigger's body may be an IF with no block around it.
    const opensIf = isWord(token, "IF") && depth === openIfs && startsStatement(previous);
    const closesIf = isWord(token, "END") && isWord(next, "IF") && depth === openIfs;
    openIfs += Number(opensIf) - Number(closesIf);
    if (opensIf || isWord(token, "BEGIN", "CASE")) depth++;
    else if (closesIf || (isWord(token, "END") && !isWord(next, ...LOOPS))) depth--;
  }
  return depth;
}

function startsStatement(previous: SqlToken | undefined): boolean {
  return previous?.text === ";" || isWord(previous, "ROW", "THEN", "ELSE");
}
