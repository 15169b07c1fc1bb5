import { isWord, tokenizeSql, type SqlSyntax, type SqlToken } from "./tokens.js";

export type Piece = Directive | Statement;

export interface Directive {
  readonly kind: "directive";
  readonly line: number;
  readonly name: string;
  readonly argument: string;
}

export interface Statement {
  readonly kind: "statement";
  readonly line: number;
  readonly sql: string;
  readonly tokens: readonly SqlToken[];
  /** The comments above it in its paragraph, directives included. */
  readonly comments: readonly string[];
}

export class ScriptError extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

const DIRECTIVE = /^--\s*dsm:(\S*)\s*([^]*)$/;
/** A script may have a comment for each of a million rows, and no blank line. */
const KEPT_COMMENTS = 20;
const BLANK_LINE = /\n\s*\n/;

export function splitScript(sql: string, syntax: SqlSyntax): Piece[] {
  const pieces: Piece[] = [];
  const lineAt = lineCounter(sql);
  let tokens: SqlToken[] = [];
  let comments: string[] = [];
  let depth = 0;
  let previousEnd = 0;
  let delimiter = ";";

  function endStatement(): void {
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) return;
    const text = sql.slice(first.start, last.end);
    pieces.push({ kind: "statement", line: lineAt(first.start), sql: text, tokens, comments });
    tokens = [];
  }

  function readComment({ text, start }: SqlToken): void {
    if (tokens.length === 0) comments = [...comments.slice(0, KEPT_COMMENTS), text];
    const [, name, argument = ""] = DIRECTIVE.exec(text) ?? [];
    if (name === undefined) return;
    const line = lineAt(start);
    if (tokens.length > 0) throw new ScriptError(line, "The statement above lacks its `;`.");
    pieces.push({ kind: "directive", line, name, argument: argument.trim() });
  }

  /** Gives where the command or the delimiter that it set ends, if one starts with this token. */
  function readDelimiter(token: SqlToken): number | undefined {
    const command = tokens.length === 0 ? syntax.delimiterCommand : undefined;
    if (command) command.lastIndex = token.start;
    const [whole, chosen] = command?.exec(sql) ?? [];
    if (whole && chosen) {
      delimiter = chosen;
      return token.start + whole.length;
    }
    if (delimiter === ";" || token.kind === "string" || token.kind === "name") return undefined;
    // A word may run into it, as in `END$$`.
    const offset = sql.slice(token.start, token.end + delimiter.length - 1).indexOf(delimiter);
    if (offset < 0 || (offset > 0 && token.kind === "symbol")) return undefined;
    const end = token.start + offset;
    if (offset > 0) tokens.push({ ...token, text: token.text.slice(0, offset), end });
    endStatement();
    return end + delimiter.length;
  }

  for (const token of tokenizeSql(sql, syntax)) {
    if (token.start < previousEnd) continue;
    if (tokens.length === 0 && BLANK_LINE.test(sql.slice(previousEnd, token.start))) comments = [];
    const delimiterEnd = token.kind === "comment" ? undefined : readDelimiter(token);
    previousEnd = delimiterEnd ?? token.end;
    if (delimiterEnd !== undefined) continue;
    if (token.kind === "comment") {
      readComment(token);
    } else if (
      token.text === ";" &&
      delimiter === ";" &&
      depth <= 0 &&
      !isInsideBody(tokens, syntax)
    ) {
      endStatement();
    } else {
      if (token.text === "(") depth++;
      if (token.text === ")") depth--;
      tokens.push(token);
    }
  }
  endStatement();
  return pieces;
}

/** Unlike the END of a CASE, the END of a body never follows an expression. */
function isInsideBody(tokens: readonly SqlToken[], syntax: SqlSyntax): boolean {
  const beforeLast = tokens.at(-2);
  const closed =
    isWord(tokens.at(-1), "END") && (beforeLast?.text === ";" || isWord(beforeLast, "ATOMIC"));
  return (syntax.nestedBodies || !closed) && syntax.hasBody(tokens);
}

/** For offsets that only grow. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let position = 0;
  return (offset) => {
    for (; position < offset; position++) if (text[position] === "\n") line++;
    return line;
  };
}
