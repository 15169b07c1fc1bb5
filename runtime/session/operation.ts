import type { Column } from "../catalog/column.js";
import type { Statement } from "../contracts/connection.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";

export type WriteKind = "insert" | "update" | "upsert" | "delete" | "unknown";

export interface TableWrite {
  readonly table: string;
  readonly operation: WriteKind;
}

/** A statement, with what errors and live queries need to know about it. */
export interface Operation extends Statement {
  /** What it writes by itself, cascades aside. Absent where that is not known, as for raw SQL. */
  readonly write?: TableWrite;
  /** Absent for the main database. */
  readonly store?: string | undefined;
  /** Where known, all the fields that it sets. Its first parameters are their values, row by row. */
  readonly assigns?: { readonly columns: readonly Column[]; readonly rows: number } | undefined;
  /** By position, the column that each parameter is for, where that is known. */
  readonly subjects?: readonly (Column | undefined)[] | undefined;
  /** Its values may be bound for a `@secret` field that its text does not name. */
  readonly hasSecrets?: boolean | undefined;
  /** Runs first, and may refuse the parameters. A promise only where the database has to be asked. */
  readonly vet?:
    ((reader: Reader, parameters: readonly unknown[]) => Promise<void> | undefined) | undefined;
}

export interface Reader {
  rows(operation: Operation, parameters: readonly unknown[]): MaybePromise<RawRow[]>;
}

/** Committed writes of one kind to one table. */
export interface Change extends TableWrite {
  /** The rows changed; absent where the database did not say, as for a cascade. */
  readonly count?: number;
}
