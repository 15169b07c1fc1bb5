import type { Model } from "../catalog/model.js";
import type { ModelTypes } from "../definitions/model-types.js";
import { updateTree } from "../write/nested/index.js";
import { findRow } from "../read/find.js";
import type { Scope } from "../session/scope.js";
import type { Visibility } from "../statements/condition.js";
import { bulkInsert, type BatchOptions, type Rows } from "../write/bulk.js";
import { deleteRow, hardDeleteRow, restoreRow } from "../write/delete.js";
import { upsertMany, upsertOne } from "../write/nested/upsert.js";
import { KeylessRepository } from "./keyless-repository.js";
import { addMethods, LaterKeyedMethods } from "./later-members.js";
import type { NestedPatch, NestedUpsert } from "./nested-types.js";
import { STATE } from "./view-repository.js";

export interface UpsertOptions<Types extends ModelTypes> {
  /** The default is the key if the row gives it, and else the first unique fields that it gives. */
  readonly on?: Types["unique"];
}

export interface UpsertUpdate<Types extends ModelTypes> {
  /** What a stored row takes, in place of the fields of the given one. With `{}` it stays as it is. */
  readonly update?: NestedPatch<Types> | undefined;
}

/** Reads and writes the rows of one model. A composite key is an object of its fields. */
export class Repository<Types extends ModelTypes> extends KeylessRepository<Types> {
  static {
    addMethods(this, LaterKeyedMethods);
  }

  async findById(key: Types["key"]): Promise<Types["row"] | null> {
    const { scope, model, visibility } = this[STATE];
    return findRow(scope, model, visibility, key);
  }

  /** Gives the new row, or null where there is none. `undefined` leaves a field alone. */
  update(key: Types["key"], patch: NestedPatch<Types>): Promise<Types["row"] | null> {
    return updateTree(this[STATE], key, patch);
  }

  /** Gives whether there was such a row. */
  delete(key: Types["key"]): Promise<boolean> {
    return deleteRow(this[STATE], key);
  }

  /** Inserts the row, or sets the fields that it gives on the stored one, whose key stays. */
  upsert(
    row: Types["insert"] | NestedUpsert<Types>,
    options?: UpsertOptions<Types> & UpsertUpdate<Types>,
  ): Promise<Types["row"]> {
    const { scope, model } = this[STATE];
    return upsertOne(scope, model, row, options);
  }

  upsertMany(
    rows: Iterable<Types["insert"]>,
    options?: UpsertOptions<Types> & UpsertUpdate<Types>,
  ): Promise<Types["row"][]> {
    const { scope, model } = this[STATE];
    return upsertMany(scope, model, rows, options);
  }

  /** All or nothing, in constant memory. Gives the number of rows inserted or updated. */
  bulkUpsert(
    rows: Rows<Types["insert"]>,
    options?: UpsertOptions<Types> & BatchOptions,
  ): Promise<number> {
    const { scope, model } = this[STATE];
    return bulkInsert(scope, model, rows, { ...options, onConflict: "merge" });
  }
}

/** For `@@softDelete`: `delete` marks a row, and reads leave marked rows out. */
export class SoftDeleteRepository<Types extends ModelTypes> extends Repository<Types> {
  /** The same repository, with soft-deleted rows in sight. */
  withDeleted(): this {
    return this.#seeing("all");
  }

  onlyDeleted(): this {
    return this.#seeing("deleted");
  }

  /** Brings back the row and those that were deleted along with it. Gives whether it was deleted. */
  restore(key: Types["key"]): Promise<boolean> {
    return restoreRow(this[STATE], key);
  }

  /** Removes the row for good, marked or not; after `onlyDeleted()`, only if it is marked. */
  hardDelete(key: Types["key"]): Promise<boolean> {
    return hardDeleteRow(this[STATE], key);
  }

  #seeing(visibility: Visibility): this {
    const { scope, model } = this[STATE];
    const Same = this.constructor as new (scope: Scope, model: Model, seen: Visibility) => this;
    return new Same(scope, model, visibility);
  }
}
