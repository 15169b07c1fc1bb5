import type { WritableTypes } from "../definitions/model-types.js";
import { insertTree, insertTrees } from "../write/nested/index.js";
import { bulkInsert, type BatchOptions, type Rows } from "../write/bulk.js";
import type { ConflictStrategy } from "../write/insert.js";
import { adviseOnForeignNames } from "./foreign-names.js";
import { addMethods, LaterTableMethods, type TYPES } from "./later-members.js";
import type { NestedInsert } from "./nested-types.js";
import { STATE, ViewRepository } from "./view-repository.js";

export interface InsertOptions<Types extends WritableTypes, Strategy = ConflictStrategy> {
  readonly onConflict?: Strategy;
  /**
   * The unique fields whose clash is meant. Without it, `ignore` means any of them, and `replace`
   * means the key if the row gives it and else the first unique fields that it gives.
   */
  readonly on?: Types["unique"];
}

/** Reads and inserts, which is all that a table with no key allows. */
export class KeylessRepository<Types extends WritableTypes> extends ViewRepository<Types> {
  declare readonly [TYPES]?: Types;

  static {
    addMethods(this, LaterTableMethods);
    adviseOnForeignNames(this);
  }

  /** Gives the stored row, with its defaults and generated values. */
  insert(
    row: Types["insert"] | NestedInsert<Types>,
    options?: InsertOptions<Types, Exclude<ConflictStrategy, "ignore">>,
  ): Promise<Types["row"]>;
  /** Gives null for a row that was passed over. */
  insert(
    row: Types["insert"] | NestedInsert<Types>,
    options: InsertOptions<Types>,
  ): Promise<Types["row"] | null>;
  insert(row: object, options?: InsertOptions<Types>): Promise<Types["row"] | null> {
    const { scope, model } = this[STATE];
    return insertTree(scope, model, row, options);
  }

  /** All or nothing. Gives the stored rows, in the order given. */
  insertMany(
    rows: Iterable<Types["insert"] | NestedInsert<Types>>,
    options?: InsertOptions<Types>,
  ): Promise<Types["row"][]> {
    const { scope, model } = this[STATE];
    return insertTrees(scope, model, rows, options);
  }

  /** All or nothing, in constant memory. Gives the number of rows stored. */
  bulkInsert(
    rows: Rows<Types["insert"]>,
    options?: InsertOptions<Types> & BatchOptions,
  ): Promise<number> {
    const { scope, model } = this[STATE];
    return bulkInsert(scope, model, rows, options);
  }
}
