import * as library from "kysely";
import { Kysely, type DatabaseConnection, type Driver, type QueryResult } from "kysely";
import type { Connection } from "../contracts/connection.js";
import type { Dialect } from "../contracts/dialect.js";
import { objectsOf } from "../contracts/plain-sql.js";

/** Kysely on the migration's own connection. A transaction that a hook opens is a savepoint. */
export function hookDatabase<Tables>(
  connection: Connection,
  dialect: Dialect,
  inTransaction: boolean,
): Kysely<Tables> {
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
  return new Kysely({ dialect: { ...dialect.kysely(library), createDriver: () => driver } });
}

function kyselyConnection(connection: Connection, dialect: Dialect): DatabaseConnection {
  const executeQuery: DatabaseConnection["executeQuery"] = async ({ sql, parameters }) => {
    // As no write, it gets no savepoint of its own, which would undo those of the hook.
    const result = await connection.describe(
      { sql, writes: false },
      parameters.map((value) => dialect.encodeUntyped(value)),
    );
    const numAffectedRows = BigInt(result.changes);
    return { rows: objectsOf(result), numAffectedRows } as QueryResult<never>;
  };
  return {
    executeQuery,
    async *streamQuery(query) {
      yield await executeQuery(query);
    },
  };
}
