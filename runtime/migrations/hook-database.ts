import { Kysely, type DatabaseConnection, type Driver, type QueryResult } from "kysely";
import type { Dialect } from "../drivers/dialect.js";
import type { Connection } from "../drivers/driver.js";
import type { MigrationDatabase } from "./types.js";

/** Kysely on the migration's own connection. A transaction that a hook opens is a savepoint. */
export function hookDatabase(
  connection: Connection,
  dialect: Dialect,
  inTransaction: boolean,
): MigrationDatabase {
  const [begin, commit, rollback] = inTransaction
    ? ["savepoint dsm_hook", "release savepoint dsm_hook", "rollback to savepoint dsm_hook"]
    : ["begin", "commit", "rollback"];
  const shared = kyselyConnection(connection, dialect);
  const nothing = async (): Promise<void> => {};
  const driver: Driver = {
    init: nothing,
    acquireConnection: async () => shared,
    beginTransaction: async () => connection.script(begin),
    commitTransaction: async () => connection.script(commit),
    rollbackTransaction: async () => connection.script(rollback),
    releaseConnection: nothing,
    destroy: nothing,
  };
  return new Kysely({ dialect: { ...dialect.kysely, createDriver: () => driver } });
}

function kyselyConnection(connection: Connection, dialect: Dialect): DatabaseConnection {
  const executeQuery: DatabaseConnection["executeQuery"] = async ({ sql, parameters }) => {
    // As no write, it gets no savepoint of its own, which would undo those of the hook.
    const { columns, rows, changes } = await connection.describe(
      { sql, writes: false },
      parameters.map((value) => dialect.encodeUntyped(value)),
    );
    const objects = rows.map((row) =>
      Object.fromEntries(columns.map(({ name, decode }, index) => [name, decode(row[index])])),
    );
    return { rows: objects, numAffectedRows: BigInt(changes) } as QueryResult<never>;
  };
  return {
    executeQuery,
    async *streamQuery(query) {
      yield await executeQuery(query);
    },
  };
}
