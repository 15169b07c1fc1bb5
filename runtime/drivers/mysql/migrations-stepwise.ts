import type { Connection } from "../../contracts/connection.js";
import type { Effect, Stepwise } from "../../contracts/migration-dialect.js";
import { HISTORY_TABLE } from "../../contracts/own-tables.js";
import { backquoteName } from "../../sql-text/quote.js";
import { codeTokens, isWord, unquote, type SqlToken } from "../../sql-text/tokens.js";
import { mysqlSyntax } from "./sql-syntax.js";

const KINDS = ["TABLE", "TABLES", "VIEW", "INDEX", "TRIGGER", "PROCEDURE", "FUNCTION", "EVENT"];
const DATA = ["SELECT", "INSERT", "UPDATE", "DELETE", "REPLACE", "WITH", "DO", "SHOW"];
/** No such table, routine, trigger or event; a table where a view is asked for. */
const ABSENT = [1146, 1305, 1360, 1539, 1347];
const LONGEST_HEAD = 40;

export const stepwise: Stepwise = {
  historyOptions: "ENGINE = InnoDB COLLATE = utf8mb4_bin",
  // In this order, since unlocking commits.
  abandon: "ROLLBACK; UNLOCK TABLES",
  effectOf,
  structureOf,
  // A session that has locked tables can touch no others.
  adapt: (sql) => (effectOf(sql) === "lock" ? `${sql}, ${HISTORY_TABLE} WRITE` : sql),
};

function effectOf(sql: string): Effect {
  const tokens = headOf(sql);
  const [first, second] = tokens;
  if (isWord(first, ...DATA)) return "data";
  if (isWord(first, "LOCK")) return "lock";
  if (isWord(first, "UNLOCK")) return "unlock";
  if (isWord(first, "SET") && !isWord(second, "STATEMENT", "PASSWORD")) {
    // A value that was read from the rows may not be there to read a second time.
    return /\bselect\b/i.test(sql) ? "data" : "setting";
  }
  return subjectOf(tokens) ? "structure" : "unknown";
}

/** A statement may have a million rows, and its first words say what it is. */
function headOf(sql: string): SqlToken[] {
  return codeTokens(sql.slice(0, 1000), mysqlSyntax).slice(0, LONGEST_HEAD);
}

/** The one object that a statement makes, changes or drops, as SHOW CREATE takes it. */
function subjectOf(tokens: readonly SqlToken[]): string | undefined {
  if (!isWord(tokens[0], "CREATE", "ALTER", "DROP", "RENAME")) return undefined;
  let place = tokens.findIndex((token) => isWord(token, ...KINDS));
  if (place < 0 || tokens.slice(0, place).some((token) => isWord(token, "TEMPORARY"))) {
    return undefined;
  }
  const word = tokens[place]!.text.toUpperCase();
  if (word === "INDEX") place = tokens.findIndex((token) => isWord(token, "ON"));
  do place++;
  while (isWord(tokens[place], "IF", "NOT", "EXISTS"));
  const path =
    tokens[place + 1]?.text === "." ? [tokens[place], tokens[place + 2]] : [tokens[place]];
  // Tables that change places may look just as they did, and so may those that trade partitions.
  const isSeveral = isWord(tokens[0], "DROP", "RENAME") && tokens.some(({ text }) => text === ",");
  if (isSeveral || tokens.some((token) => isWord(token, "EXCHANGE"))) return undefined;
  if (!path.every((token) => token?.kind === "word" || token?.kind === "name")) return undefined;
  const kind = word === "INDEX" || word === "TABLES" ? "TABLE" : word;
  return `${kind} ${path.map((token) => backquoteName(unquote(token!))).join(".")}`;
}

async function structureOf(connection: Connection, statement: string): Promise<string> {
  const sql = `SHOW CREATE ${subjectOf(headOf(statement))}`;
  try {
    const { rows } = await connection.describe({ sql, writes: false }, []);
    // The counter moves with every new row.
    return rows.join().replace(/ AUTO_INCREMENT=\d+/, "");
  } catch (error) {
    if (ABSENT.includes((error as { errno?: number }).errno ?? 0)) return "";
    throw error;
  }
}
