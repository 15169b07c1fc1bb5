import type { Failure } from "../../contracts/dialect.js";

// https://www.postgresql.org/docs/current/errcodes-appendix.html; two characters are a whole class.
const KINDS: Readonly<Record<string, Failure["kind"]>> = {
  "23505": "unique",
  "23503": "foreignKey",
  "23001": "foreignKey",
  "23502": "notNull",
  "23514": "check",
  "22": "value",
  "40001": "serialization",
  "40P01": "serialization",
  "55P03": "timeout",
  "57014": "timeout",
  "25006": "readOnly",
  "25P02": "transaction",
  "25P03": "connection",
  "25P04": "connection",
  "08": "connection",
  "28": "connection",
  "3D000": "connection",
  "53300": "connection",
  "57": "connection",
};

/** `pg` gives its own errors no code. */
const LOST = /^(Connection terminated|Client (has encountered a connection error|was closed))/;

/** The last line of an error's context, where the server was reading a parameter. */
const PARAMETER = /\$(\d+)(?: = '.*')?$/s;

interface ServerError {
  readonly code: string;
  readonly severity: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
  readonly routine?: string;
  readonly where?: string;
}

export function isServerError(error: unknown): error is ServerError {
  return error instanceof Error && "severity" in error && "code" in error;
}

export function classifyPostgresError(error: unknown): Failure {
  if (!isServerError(error)) {
    if (!(error instanceof Error)) return { kind: "other" };
    if ("syscall" in error || LOST.test(error.message)) return { kind: "connection" };
    return { kind: error.message === "Query read timeout" ? "timeout" : "other" };
  }
  const { code, table, column, constraint } = error;
  // The code of a pooler's own failures is also the server's for a wrong number of values.
  if (code === "08P01" && error.routine !== undefined) return { kind: "other" };
  if (code === "21000") return { kind: "other", repeatsRow: true };
  const kind = KINDS[code] ?? KINDS[code.slice(0, 2)] ?? "other";
  const position = PARAMETER.exec(error.where ?? "")?.[1];
  const parameter = position === undefined ? undefined : Number(position) - 1;
  if (column === undefined) return { kind, table, constraint, parameter };
  return { kind, table, concerns: (_, columns) => columns.length === 1 && columns[0] === column };
}

/** `pg` gives the severity only in the server's language, so the code must tell too. */
export function endsSession(error: unknown): boolean {
  if (!isServerError(error) || /^(FATAL|PANIC)$/.test(error.severity)) return true;
  return classifyPostgresError(error).kind === "connection";
}

/** VACUUM, CREATE INDEX CONCURRENTLY, a procedure that commits, and their like. */
export function refusesTransaction(error: unknown): boolean {
  return isServerError(error) && (error.code === "25001" || error.code === "2D000");
}

/** An error that a statement might not give if it were parsed anew. */
export function mayBeStale(error: unknown): error is ServerError {
  if (!isServerError(error)) return false;
  return ["other", "value", "check", "notNull"].includes(classifyPostgresError(error).kind);
}
