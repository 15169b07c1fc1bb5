import { ForeignKeyError } from "../errors.js";
import type { FieldProblem } from "../forms/form-model.js";
import type { Row } from "../util/objects.js";
import { problemsOf } from "../forms/problems.js";
import type { Table } from "./table.js";

const BATCH_SIZE = 1000;

export interface Pending {
  readonly row: Row;
}

/**
 * Stores rows inside a transaction, in batches, and finds out which of them the database refuses.
 * Rows of a model that refers to itself may come in any order.
 */
export class RowLoader<Item extends Pending> {
  readonly #table: Table;
  readonly #reject: (item: Item, problems: readonly FieldProblem[]) => void;
  readonly #updates: boolean;
  readonly #ownReferences: ReadonlySet<string>;
  #batch: Item[] = [];
  /** Rows whose parent may be further down. */
  #waiting: Item[] = [];

  constructor(
    table: Table,
    reject: (item: Item, problems: readonly FieldProblem[]) => void,
    updates = false,
  ) {
    const { name, references = [] } = table.definition;
    this.#table = table;
    this.#reject = reject;
    this.#updates = updates;
    this.#ownReferences = new Set(
      references.flatMap((each) => (each.model === name ? each.fields : [])),
    );
  }

  async add(item: Item): Promise<void> {
    if (this.#batch.push(item) >= BATCH_SIZE) await this.#store(this.#batch.splice(0), true);
  }

  async finish(): Promise<void> {
    await this.#store(this.#batch.splice(0), true);
    for (let before = Infinity; this.#waiting.length < before;) {
      before = this.#waiting.length;
      // From the end, since a waiting row's parent is below it.
      await this.#store(this.#waiting.splice(0).reverse(), true);
    }
    // Rows that refer to each other go in together or not at all, which has just been tried.
    await this.#store(this.#waiting.splice(0), false);
  }

  async #store(items: readonly Item[], mayWait: boolean): Promise<void> {
    const [first] = items;
    if (!first) return;
    try {
      await this.#write(items.map(({ row }) => row));
    } catch (error) {
      const problems = problemsOf(error, this.#table.model);
      if (!problems) throw error;
      if (items.length > 1) for (const item of items) await this.#store([item], mayWait);
      else if (mayWait && this.#lacksSibling(error)) this.#waiting.push(first);
      else this.#reject(first, problems);
    }
  }

  /** A bulk write is a savepoint, so one that fails leaves the transaction as it was. */
  #write(rows: readonly Row[]): Promise<unknown> {
    const { definition, repository } = this.#table;
    if (definition.kind === "single") return repository.set(rows[0] as Row);
    return this.#updates ? repository.bulkUpsert(rows) : repository.bulkInsert(rows);
  }

  #lacksSibling(error: unknown): boolean {
    return (
      error instanceof ForeignKeyError &&
      error.fields.some((field) => this.#ownReferences.has(field))
    );
  }
}
