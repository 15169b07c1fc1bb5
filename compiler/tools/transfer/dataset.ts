import { QueryError, type FormDefinition } from "../../../runtime/for-compiler.js";
import type { TableDefinition } from "../../schema/table-definition.js";
import type { AnyDatabase } from "./repository.js";
import { Table } from "./table.js";

class RollBack extends Error {}

/** An open database, by way of its forms. */
export class Dataset {
  readonly db: AnyDatabase;
  readonly definitions: readonly TableDefinition[];
  readonly converters: FormDefinition["converters"];
  readonly #tables = new Map<string, Table>();

  constructor(
    db: AnyDatabase,
    definitions: readonly TableDefinition[],
    converters?: FormDefinition["converters"],
  ) {
    this.db = db;
    this.definitions = definitions;
    this.converters = converters;
  }

  table(name: string): Table {
    let table = this.#tables.get(name);
    if (table) return table;
    const definition = this.definitions.find((each) => each.name === name);
    if (!definition) throw new QueryError(`There is no model called ${name}.`);
    this.#tables.set(name, (table = new Table(this, definition)));
    return table;
  }

  /** Runs `work` in a transaction, which is rolled back unless it returns true. */
  async commitIf(work: () => Promise<boolean>): Promise<void> {
    try {
      await this.db.transaction(async () => {
        if (!(await work())) throw new RollBack();
      });
    } catch (error) {
      if (!(error instanceof RollBack)) throw error;
    }
  }
}
