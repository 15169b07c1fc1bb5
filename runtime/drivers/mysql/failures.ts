import type { Failure } from "../../contracts/dialect.js";

// https://mariadb.com/kb/en/mariadb-error-code-reference/, and MySQL's own numbers from 3000 on.
const NUMBERS: Readonly<Partial<Record<Failure["kind"], readonly number[]>>> = {
  unique: [1062, 1586, 1761, 1762],
  foreignKey: [1216, 1217, 1451, 1452],
  notNull: [1048, 1364],
  value: [1264, 1265, 1292, 1365, 1366, 1367, 1406, 1411, 1441, 1525, 1690, 3140, 3141, 3157],
  serialization: [1020, 1213, 1412],
  timeout: [1205, 1317, 1969, 3024, 3572],
  readOnly: [1792, 1836],
  connection: [1040, 1044, 1045, 1053, 1152, 1153, 1203, 1226, 1927],
};

/** The two databases gave these numbers to different errors, so the wording decides. */
const CHECK = /^(?:CONSTRAINT `(.*)` failed for |Check constraint '(.*)' is violated)/s;
const COLUMN = / for column (?:'(.*)'|`.*`\.`(.*)`) at row \d+$/s;
const READ_ONLY_SERVER = /^The \w+ server is running with the --(super-)?read-only/;
const IDLE_TOO_LONG = /^The client was disconnected by the server/;

const KINDS = new Map(
  Object.entries(NUMBERS).flatMap(([kind, numbers]) =>
    numbers.map((number) => [number, kind as Failure["kind"]]),
  ),
);

interface ServerError extends Error {
  readonly errno: number;
  readonly sqlMessage: string;
}

function isServerError(error: unknown): error is ServerError {
  return error instanceof Error && "sqlMessage" in error && "errno" in error;
}

/** Neither database names the table of a unique index or a column, which is then the `written` one. */
export function classifyMysqlError(error: unknown, written?: string): Failure {
  if (!isServerError(error)) {
    const lost = error instanceof Error && ("fatal" in error || "syscall" in error);
    return { kind: lost ? "connection" : "other" };
  }
  const message = error.sqlMessage;
  const check = CHECK.exec(message);
  if (check)
    return failedCheck(nameIn(written, check[1]?.replaceAll("``", "`") ?? check[2]), written);
  if (IDLE_TOO_LONG.test(message)) return { kind: "connection" };
  const kind = KINDS.get(error.errno) ?? (READ_ONLY_SERVER.test(message) ? "readOnly" : "other");
  if (kind === "unique") {
    // The value comes first, and may hold these words itself.
    const constraint = nameIn(written, /^.* for key '(.*)'$/s.exec(message)?.[1]);
    const isKey = constraint === "PRIMARY" && written !== undefined;
    return { kind, table: written, constraint, isKey };
  }
  if (kind === "notNull") {
    const column = /'(.*)' (?:cannot be null|doesn't have)/s.exec(message)?.[1];
    const concerns = (_: string, columns: readonly string[]): boolean =>
      written !== undefined && columns.length === 1 && columns[0] === column;
    return { kind, table: written, concerns };
  }
  const column = kind === "value" ? COLUMN.exec(message)?.slice(1).find(Boolean) : undefined;
  if (column === undefined || written === undefined) return { kind };
  return { kind, table: written, concerns: (_, columns) => columns.join() === column };
}

/** Some checks stand in for what a column's own definition cannot say. */
function failedCheck(constraint = "", table: string | undefined): Failure {
  const role = /^dsm_.*_(required|type)$/s.exec(constraint)?.[1];
  if (role === undefined) return { kind: "check", table, constraint };
  if (role === "type") return { kind: "value" };
  const concerns = (owner: string, columns: readonly string[]): boolean =>
    constraint === `dsm_${owner}.${columns.join()}_required`;
  return { kind: "notNull", table, concerns };
}

/** MySQL puts the table's name before an index's, and MariaDB before that of a column's check. */
function nameIn(table: string | undefined, name: string | undefined): string | undefined {
  // A server may keep its tables' names in lower case.
  const isQualified =
    table !== undefined && name?.toLowerCase().startsWith(`${table.toLowerCase()}.`);
  return isQualified ? name?.slice(table.length + 1) : name;
}

export function isMissingTable(error: unknown): boolean {
  return isServerError(error) && error.errno === 1146;
}
