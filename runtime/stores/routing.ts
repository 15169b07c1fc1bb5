import type { Catalog } from "../catalog/catalog.js";
import { QueryError } from "../errors.js";
import type { Operation } from "../session/operation.js";

/** A store's name, or nothing for the main database. */
export type StoreName = string | undefined;

export function describeStore(store: StoreName): string {
  return store === undefined ? "the main database" : `the store ${store}`;
}

/** The store that a statement was built for, once it is sure that all its tables are there. */
export function storeOf(catalog: Catalog, { store, reads = [], write }: Operation): StoreName {
  for (const table of write ? [write.table, ...reads] : reads) {
    const model = catalog.modelOfTable(table);
    if (!model || model.definition.store === store) continue;
    throw new QueryError(
      `${model.name} is in ${describeStore(model.definition.store)}, and this statement runs on ` +
        `${describeStore(store)}. Reach it through its repository.`,
      { model: model.name },
    );
  }
  return store;
}
