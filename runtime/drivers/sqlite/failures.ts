import type { Failure } from "../../contracts/dialect.js";

export function errorCodeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function isBusy(error: unknown): boolean {
  const code = errorCodeOf(error);
  // A stale snapshot stays stale, however long its transaction waits.
  return code.startsWith("SQLITE_BUSY") && code !== "SQLITE_BUSY_SNAPSHOT";
}

/** Set by the connection where a commit fails, since SQLite's message names no foreign key. */
export const brokenReferences = new WeakMap<object, { table: string; columns: string[] }>();

/** The RangeErrors of better-sqlite3 that are about a statement, and not about a value. */
const MISUSE = /^(The supplied SQL string|Too (few|many) parameter|Missing named parameter)/;

// https://sqlite.org/rescode.html
export function classifySqliteError(error: unknown): Failure {
  if (!(error instanceof Error)) return { kind: "other" };
  const code = errorCodeOf(error);
  const subject = error.message.slice(error.message.indexOf(": ") + 2);
  // Names may hold commas and dots, so the message is compared, not parsed.
  const concerns: Failure["concerns"] = (table, columns) =>
    subject === columns.map((column) => `${table}.${column}`).join(", ");

  if (/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)$/.test(code)) {
    const constraint = /^index '(.*)'$/s.exec(subject)?.[1]?.replaceAll("''", "'");
    return { kind: "unique", constraint, concerns };
  }
  if (code === "SQLITE_CONSTRAINT_NOTNULL") return { kind: "notNull", concerns };
  if (code === "SQLITE_CONSTRAINT_CHECK") return classifyCheck(subject);
  // ON DELETE RESTRICT fails with the code of a trigger.
  if (error.message === "FOREIGN KEY constraint failed") return classifyForeignKey(error);
  if (/^SQLITE_(MISMATCH|TOOBIG|CONSTRAINT_DATATYPE)$/.test(code)) return { kind: "value" };
  if (MISUSE.test(error.message)) return { kind: "other" };
  // Our own SQL functions throw RangeError where PostgreSQL reports a data exception.
  if (error.message === "integer overflow" || error instanceof RangeError) return { kind: "value" };
  if (code === "SQLITE_BUSY_SNAPSHOT") return { kind: "serialization" };
  if (/^SQLITE_(BUSY|LOCKED|INTERRUPT)/.test(code)) return { kind: "timeout" };
  if (code.startsWith("SQLITE_READONLY")) return { kind: "readOnly" };
  if (/^SQLITE_(CANTOPEN|NOTADB)/.test(code)) return { kind: "connection" };
  return { kind: "other" };
}

/** The unnamed checks that hold a column to its length stand in for other databases' types. */
function classifyCheck(subject: string): Failure {
  return subject.startsWith('length("')
    ? { kind: "value" }
    : { kind: "check", constraint: subject };
}

function classifyForeignKey(error: Error): Failure {
  const broken = brokenReferences.get(error);
  if (!broken) return { kind: "foreignKey" };
  return {
    kind: "foreignKey",
    table: broken.table,
    concerns: (_, columns) => JSON.stringify(columns) === JSON.stringify(broken.columns),
  };
}
