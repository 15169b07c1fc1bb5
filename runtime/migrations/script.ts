import { isWord, tokenizeSql, type SqlSyntax, type SqlToken } from "./sql-tokens.js";

/** A migration's SQL, cut into statements, with its `-- dsm:` directives read. */
export interface Script {
  readonly transactional: boolean;
  /** What running it destroys, a sentence for each loss. */
  readonly losses: readonly string[];
  readonly steps: readonly ScriptStep[];
}

export type ScriptStep =
  | { readonly kind: "statement"; readonly line: number; readonly sql: string }
  /** A query that finds the rows which stand in the migration's way. */
  | { readonly kind: "guard"; readonly line: number; readonly sql: string; readonly guard: Guard }
  | RebuildStep;

export interface Guard {
  readonly message: string;
  readonly model?: string;
  readonly field?: string;
}

export interface RebuildStep {
  readonly kind: "rebuild";
  readonly line: number;
  readonly directive: RebuildDirective;
  readonly statements: string[];
}

export interface RebuildDirective {
  readonly table: string;
  readonly columns: readonly string[];
  readonly constraints: readonly string[];
}

export class ScriptError extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

type Piece =
  | { readonly kind: "directive"; readonly line: number; name: string; argument: string }
  | { readonly kind: "statement"; readonly line: number; sql: string; tokens: SqlToken[] };

const DIRECTIVE = /^--\s*dsm:(\S*)\s*([^]*)$/;

export function parseScript(sql: string, syntax: SqlSyntax): Script {
  const pieces = split(sql, syntax);
  const transactional = !pieces.some(
    (piece) => piece.kind === "directive" && piece.name === "no-transaction",
  );
  const losses: string[] = [];
  const steps: ScriptStep[] = [];
  let guard: Guard | undefined;
  let rebuild: RebuildStep | undefined;

  for (const piece of pieces) {
    const { line } = piece;
    if (piece.kind === "statement") {
      if (transactional) refuseTransactionControl(piece.tokens, line);
      if (rebuild) rebuild.statements.push(piece.sql);
      else if (guard) steps.push({ kind: "guard", line, sql: piece.sql, guard });
      else steps.push({ kind: "statement", line, sql: piece.sql });
      guard = undefined;
    } else if (piece.name === "destructive") {
      losses.push(piece.argument || `Line ${line} is marked as destroying data.`);
    } else if (piece.name === "guard" && !rebuild) {
      const isJson = piece.argument.startsWith("{");
      guard = isJson ? readJson<Guard>(piece.argument, line) : { message: piece.argument };
    } else if (piece.name === "rebuild" && !rebuild) {
      const directive = readJson<RebuildDirective>(piece.argument, line);
      rebuild = { kind: "rebuild", line, directive, statements: [] };
      steps.push(rebuild);
    } else if (piece.name === "end" && rebuild) {
      rebuild = undefined;
    } else if (piece.name !== "no-transaction") {
      throw new ScriptError(
        line,
        `\`dsm:${piece.name}\` is not a directive that can stand here. ` +
          "A script may use no-transaction, destructive, guard, and rebuild followed by end.",
      );
    }
  }
  if (rebuild) throw new ScriptError(rebuild.line, "`dsm:rebuild` has no `dsm:end`.");
  return { transactional, losses, steps };
}

function split(sql: string, syntax: SqlSyntax): Piece[] {
  const pieces: Piece[] = [];
  const lineAt = lineCounter(sql);
  let tokens: SqlToken[] = [];
  let depth = 0;

  function endStatement(): void {
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) return;
    const text = sql.slice(first.start, last.end);
    pieces.push({ kind: "statement", line: lineAt(first.start), sql: text, tokens });
    tokens = [];
  }

  for (const token of tokenizeSql(sql, syntax)) {
    if (token.kind === "comment") {
      const [, name, argument = ""] = DIRECTIVE.exec(token.text) ?? [];
      if (name === undefined) continue;
      const line = lineAt(token.start);
      if (tokens.length > 0) throw new ScriptError(line, "The statement above lacks its `;`.");
      pieces.push({ kind: "directive", line, name, argument: argument.trim() });
    } else if (token.text === ";" && depth <= 0 && !isInsideBody(tokens, syntax)) {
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
  return !closed && syntax.hasBody(tokens);
}

/** A COMMIT in the script would leave half of a failed migration behind. */
function refuseTransactionControl(tokens: readonly SqlToken[], line: number): void {
  const controls = isWord(tokens[0], "BEGIN", "START", "COMMIT", "END", "ABORT", "ROLLBACK");
  if (!controls || tokens.some((token) => isWord(token, "TO"))) return;
  throw new ScriptError(
    line,
    `The migration already runs in a transaction. Remove \`${tokens[0]?.text}\`, ` +
      "or add the line `-- dsm:no-transaction` to manage transactions yourself.",
  );
}

function readJson<T>(text: string, line: number): T {
  try {
    return JSON.parse(text) as T;
  } catch {
    throw new ScriptError(line, "What follows the directive is not valid JSON.");
  }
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
