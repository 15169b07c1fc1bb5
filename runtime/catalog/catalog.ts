import type { Dialect } from "../contracts/dialect.js";
import type { AnyModelDefinition } from "../definitions/definition.js";
import type { Cipher } from "../encryption/cipher.js";
import { QueryError } from "../errors.js";
import { Model } from "./model.js";

/** The models of one open database. Each is set up when it is first used. */
export class Catalog {
  readonly definitions: readonly AnyModelDefinition[];
  /** The main database's. */
  readonly dialect: Dialect;
  readonly storeDialects: readonly Dialect[];
  /** Absent where no field is encrypted. */
  readonly cipher: Cipher | undefined;
  readonly #models = new Map<string, Model>();
  readonly #byName: ReadonlyMap<string, AnyModelDefinition>;
  readonly #byTable: ReadonlyMap<string, AnyModelDefinition>;

  constructor(
    definitions: readonly AnyModelDefinition[],
    dialect: Dialect,
    cipher: Cipher | undefined,
    storeDialects: readonly Dialect[] = [],
  ) {
    this.storeDialects = storeDialects;
    this.definitions = definitions;
    this.dialect = dialect;
    this.cipher = cipher;
    this.#byName = new Map(definitions.map((definition) => [definition.name, definition]));
    this.#byTable = new Map(definitions.map((definition) => [definition.table, definition]));
  }

  model(name: string): Model {
    let model = this.#models.get(name);
    if (model) return model;
    const definition = this.#byName.get(name);
    if (!definition) throw new QueryError(`There is no model called ${name}.`);
    this.#models.set(name, (model = new Model(this, definition)));
    return model;
  }

  dialectOfTable(table = ""): Dialect {
    const { store } = this.#byTable.get(table) ?? {};
    return this.storeDialects.find((dialect) => dialect.store === store) ?? this.dialect;
  }

  modelOfTable(table: string): Model | undefined {
    const definition = this.#byTable.get(table);
    return definition && this.model(definition.name);
  }
}
