import type { RebuildStep } from "../contracts/migration-dialect.js";
import { ScriptError, splitScript, type Statement } from "../sql-text/split-script.js";
import { isWord, type SqlSyntax, type SqlToken } from "../sql-text/tokens.js";
import { readGuard, readRebuild, type Guard } from "./directives.js";

/** A migration's SQL, cut into statements, with its `-- dsm:` directives read. */
export interface Script {
  readonly transactional: boolean;
  /** What running it destroys, a sentence for each loss. */
  readonly losses: readonly string[];
  readonly steps: readonly ScriptStep[];
}

export type ScriptStep =
  /** A `repeatable` one runs again when a migration carries on right after it. */
  | {
      readonly kind: "statement";
      readonly line: number;
      readonly sql: string;
      readonly repeatable?: true;
    }
  /** A query that finds the rows which stand in the migration's way. */
  | { readonly kind: "guard"; readonly line: number; readonly sql: string; readonly guard: Guard }
  | RebuildStep;

const LONGEST_OPENING = 70;
const LONE_GUARD = "`dsm:guard` has no query after it.";

export function parseScript(sql: string, syntax: SqlSyntax): Script {
  const pieces = splitScript(sql, syntax);
  const transactional = !pieces.some(
    (piece) => piece.kind === "directive" && piece.name === "no-transaction",
  );
  const losses: string[] = [];
  const steps: ScriptStep[] = [];
  let guard: { line: number; guard: Guard } | undefined;
  let repeatable = false;
  let rebuild: RebuildStep | undefined;

  for (const piece of pieces) {
    const { line } = piece;
    if (piece.kind === "statement") {
      if (transactional) refuseTransactionControl(piece.tokens, line);
      if (!rebuild && isUnjudgedLoss(piece))
        losses.push(`Line ${line} runs ${openingOf(piece.sql)}`);
      if (rebuild) rebuild.statements.push(piece.sql);
      else if (guard) steps.push({ kind: "guard", line, sql: piece.sql, guard: guard.guard });
      else
        steps.push({ kind: "statement", line, sql: piece.sql, ...(repeatable && { repeatable }) });
      guard = undefined;
      repeatable = false;
    } else if (guard && (piece.name === "guard" || piece.name === "rebuild")) {
      throw new ScriptError(guard.line, LONE_GUARD);
    } else if (piece.name === "repeatable" && !rebuild) {
      repeatable = true;
    } else if (piece.name === "destructive") {
      losses.push(piece.argument || `Line ${line} is marked as destroying data.`);
    } else if (piece.name === "guard" && !rebuild) {
      guard = { line, guard: readGuard(piece) };
    } else if (piece.name === "rebuild" && !rebuild) {
      rebuild = { kind: "rebuild", line, directive: readRebuild(piece), statements: [] };
      steps.push(rebuild);
    } else if (piece.name === "end" && rebuild) {
      rebuild = undefined;
    } else if (piece.name !== "no-transaction") {
      throw new ScriptError(
        line,
        `\`dsm:${piece.name}\` is not a directive that can stand here. ` +
          "A script may use no-transaction, destructive, guard, repeatable, and rebuild followed by end. " +
          "If a newer dsmc wrote it, upgrade dsmc.",
      );
    }
  }
  if (rebuild) throw new ScriptError(rebuild.line, "`dsm:rebuild` has no `dsm:end`.");
  if (guard) throw new ScriptError(guard.line, LONE_GUARD);
  return { transactional, losses, steps };
}

/** The planner says what its own steps risk. SQL written by hand is judged by its words. */
function isUnjudgedLoss({ tokens, comments }: Statement): boolean {
  if (comments.some((comment) => /^--\s*(Risk:|dsm:destructive)/.test(comment))) return false;
  const [first, second] = tokens;
  if (isWord(first, "DELETE", "TRUNCATE")) return true;
  if (isWord(first, "DROP")) return isWord(second, "TABLE", "SCHEMA");
  const dropsColumn = (token: SqlToken, index: number): boolean =>
    isWord(token, "DROP") &&
    !isWord(tokens[index + 1], "CONSTRAINT", "DEFAULT", "NOT", "IDENTITY", "EXPRESSION") &&
    !isWord(tokens[index + 1], "PRIMARY", "FOREIGN", "CHECK") &&
    // With no name after it, either word is itself the name of a column.
    !(isWord(tokens[index + 1], "INDEX", "KEY") && isName(tokens[index + 2]));
  return isWord(first, "ALTER") && isWord(second, "TABLE") && tokens.some(dropsColumn);
}

function isName(token: SqlToken | undefined): boolean {
  return (
    token?.kind === "name" || (token?.kind === "word" && !isWord(token, "CASCADE", "RESTRICT"))
  );
}

function openingOf(sql: string): string {
  const flat = sql.replace(/\s+/g, " ");
  return flat.length > LONGEST_OPENING ? `${flat.slice(0, LONGEST_OPENING)}...` : flat;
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
