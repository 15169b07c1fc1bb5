import type { Connection, RawRow } from "../../runtime/for-compiler.js";

/** What a copy does differently on each database. Writes run in a migration's transaction. */
export interface Copier {
  /** The last id that the column's counter gave out. */
  readCounter(connection: Connection, table: string, column: string): Promise<bigint>;
  advanceCounter(connection: Connection, table: string, column: string, id: bigint): Promise<void>;
  /** Lets the session store values that other programs have written, and repositories refuse to. */
  admitStoredValues?(connection: Connection): Promise<void>;
  empty(connection: Connection, tables: readonly string[]): Promise<void>;
  /** Lets `load` store rows in any order, so that references may form cycles. */
  deferringReferences(connection: Connection, load: () => Promise<void>): Promise<void>;
  /** Where an INSERT for each row is slow, and the connection has no `copy`. The rows fit one statement. */
  store?(
    connection: Connection,
    table: string,
    columns: readonly string[],
    rows: readonly RawRow[],
  ): Promise<void>;
}
