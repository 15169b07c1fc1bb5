import {
  NO_SUCH_ROW,
  type FieldProblem,
  type FormReference,
} from "../../../../runtime/for-compiler.js";
import type { Pending } from "../row-loader.js";
import { identityOf, valuesOf, type Table } from "../table.js";

const BATCH_SIZE = 1000;

/**
 * Finds the rows whose `deferred` reference leads nowhere. The database would object only at the
 * commit, which a dry run never gets to, and would not say to which row.
 */
export class DeferredReferences<Item extends Pending> {
  readonly #table: Table;
  readonly #references: readonly FormReference[];
  readonly #batch: Item[] = [];
  /** Rows whose parent may be further down. */
  readonly #doubtful = new Set<Item>();

  constructor(table: Table) {
    const { name, references = [] } = table.definition;
    this.#table = table;
    this.#references = references.filter((reference) =>
      table.dataset
        .table(reference.model)
        .definition.referrers.some(
          (each) => each.deferred && each.model === name && each.name === reference.name,
        ),
    );
  }

  async add(item: Item): Promise<void> {
    if (this.#references.length === 0 || this.#batch.push(item) < BATCH_SIZE) return;
    await this.#sift();
  }

  /** Call it once every row is stored. */
  async finish(reject: (item: Item, problems: readonly FieldProblem[]) => void): Promise<void> {
    await this.#sift();
    for (const item of this.#doubtful) {
      const problems: FieldProblem[] = [];
      for (const reference of this.#references) {
        if (await this.#hasParent(item, reference)) continue;
        problems.push(...reference.fields.map((field) => ({ field, message: NO_SUCH_ROW })));
      }
      if (problems.length > 0) reject(item, problems);
    }
  }

  async #sift(): Promise<void> {
    const items = this.#batch.splice(0);
    for (const { fields, model, to } of this.#references) {
      const target = this.#table.dataset.table(model);
      const [from, keys] = [this.#table.model.columnsNamed(fields), target.model.columnsNamed(to)];
      const referring = items.filter(({ row }) => !valuesOf(row, from).includes(null));
      const tuples = referring.map(({ row }) => valuesOf(row, from));
      const parents = await target.naming(keys, target.among(keys, tuples));
      const found = new Set(parents.map((parent) => identityOf(parent, keys)));
      for (const item of referring) {
        if (!found.has(identityOf(item.row, from))) this.#doubtful.add(item);
      }
    }
  }

  /** One at a time, since only the database knows which values it takes for equal. */
  async #hasParent({ row }: Item, { fields, model, to }: FormReference): Promise<boolean> {
    const values = valuesOf(row, this.#table.model.columnsNamed(fields));
    if (values.includes(null)) return true;
    const target = this.#table.dataset.table(model);
    return (await target.among(target.model.columnsNamed(to), [values]).count()) > 0;
  }
}
