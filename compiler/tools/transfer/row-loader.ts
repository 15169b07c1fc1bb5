import {
  ForeignKeyError,
  problemsOf,
  setAt,
  valueAt,
  type FieldProblem,
  type FormColumn,
  type Row,
} from "../../../runtime/for-compiler.js";
import { parentsFirst } from "./parents-first.js";
import type { Table } from "./table.js";

const BATCH_SIZE = 1000;
/** A thousand rows with a file in each would not fit in memory. */
const BATCH_LENGTH = 1 << 23;

export interface Pending {
  readonly row: Row;
  /** Of the text that it was read from. */
  readonly length?: number;
}

/**
 * Stores rows inside a transaction, in batches, and finds out which of them the database refuses.
 * Rows of a model that refers to itself may come in any order.
 */
export class RowLoader<Item extends Pending> {
  readonly #table: Table;
  readonly #reject: (item: Item, problems: readonly FieldProblem[]) => void;
  readonly #updates: boolean;
  readonly #ownReferences: readonly FormColumn[];
  #batch: Item[] = [];
  #batchLength = 0;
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
    this.#ownReferences = table.model.columnsNamed(
      references.flatMap((each) => (each.model === name ? each.fields : [])),
    );
  }

  async add(item: Item): Promise<void> {
    this.#batchLength += item.length ?? 0;
    if (this.#batch.push(item) < BATCH_SIZE && this.#batchLength < BATCH_LENGTH) return;
    this.#batchLength = 0;
    await this.#store(this.#batch.splice(0));
  }

  async finish(): Promise<void> {
    await this.#store(this.#batch.splice(0));
    for (let before = Infinity; this.#waiting.length < before;) {
      before = this.#waiting.length;
      await this.#store(parentsFirst(this.#table, this.#waiting.splice(0)));
    }
    await this.#untangle(this.#waiting.splice(0));
  }

  async #store(items: readonly Item[]): Promise<void> {
    const [first] = items;
    if (!first) return;
    try {
      await this.#write(items.map(({ row }) => row));
    } catch (error) {
      const problems = this.#problemsOf(error);
      if (items.length > 1) for (const item of items) await this.#store([item]);
      else if (this.#lacksSibling(error)) this.#waiting.push(first);
      else this.#reject(first, problems);
    }
  }

  /** Rows that refer to each other go in without those references, and get them afterwards. */
  async #untangle(items: readonly Item[]): Promise<void> {
    const { repository, key } = this.#table;
    const loose = this.#ownReferences.filter(({ field }) => field.optional && key.length > 0);
    const attempt = <Result>(item: Item, write: Promise<Result>): Promise<Result | void> =>
      write.catch((error: unknown) => this.#reject(item, this.#problemsOf(error)));
    const stored = [];
    for (const item of items) {
      const paths = loose.map(({ path }) => path).filter((path) => valueAt(item.row, path) != null);
      const bare = paths.reduce(withNullAt, item.row);
      const row = await attempt(
        item,
        this.#updates ? repository.upsert(bare) : repository.insert(bare),
      );
      if (row) stored.push({ item, row, paths });
    }
    for (const { item, row, paths } of stored) {
      const patch: Row = {};
      for (const path of paths) setAt(patch, path, valueAt(item.row, path));
      await attempt(item, this.#table.update(row, patch));
    }
  }

  /** Throws again what is not the row's fault. */
  #problemsOf(error: unknown): FieldProblem[] {
    const problems = problemsOf(error, this.#table.model);
    if (problems) return problems;
    throw error;
  }

  /** A bulk write is a savepoint, so one that fails leaves the transaction as it was. */
  #write(rows: readonly Row[]): Promise<unknown> {
    const { definition, repository } = this.#table;
    if (definition.kind === "single") return repository.set(rows[0] as Row);
    return this.#updates ? repository.bulkUpsert(rows) : repository.bulkInsert(rows);
  }

  #lacksSibling(error: unknown): boolean {
    if (!(error instanceof ForeignKeyError)) return false;
    // One that names no field is of a foreign key that the schema lacks, which may lead anywhere.
    const { fields } = error;
    return fields.length === 0 || this.#ownReferences.some(({ name }) => fields.includes(name));
  }
}

function withNullAt(row: Row, [name = "", ...rest]: readonly string[]): Row {
  return { ...row, [name]: rest.length === 0 ? null : withNullAt(row[name] as Row, rest) };
}
