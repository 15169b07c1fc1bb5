import { atomically } from "../../../write/locked-rows.js";
import type { Writer } from "../../../write/writer.js";
import { removeRows, updateReturning, updateRows } from "./change.js";
import { Insertion } from "./insertion.js";
import { storeRows } from "./store.js";

export const mysqlWriter: Writer = {
  async insert(scope, model, rows) {
    return atomically(scope, async (inner) => {
      const insertion = new Insertion(inner, model, true);
      await storeRows(insertion, rows);
      return insertion.stored;
    });
  },
  async load(scope, model, rows) {
    const insertion = new Insertion(scope, model, false);
    await storeRows(insertion, rows);
    return insertion.count;
  },
  update: updateRows,
  updateReturning,
  remove: removeRows,
};
