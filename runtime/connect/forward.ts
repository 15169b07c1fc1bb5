import type { Connection } from "../contracts/connection.js";

/** The same connection as a plain object, so that a wrapper can spread it and replace a part. */
export function forwardConnection(connection: Connection): Connection {
  return {
    rows: connection.rows.bind(connection),
    run: connection.run.bind(connection),
    describe: connection.describe.bind(connection),
    openCursor: connection.openCursor.bind(connection),
    script: connection.script.bind(connection),
    copy: connection.copy?.bind(connection),
    companion: connection.companion?.bind(connection),
    checkOutsideTransaction: connection.checkOutsideTransaction?.bind(connection),
    begin: connection.begin.bind(connection),
    commit: connection.commit.bind(connection),
    rollback: connection.rollback.bind(connection),
    release: connection.release.bind(connection),
  };
}
