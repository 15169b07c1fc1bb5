import type { ForeignKey } from "../snapshot/index.js";

/** What a live database holds. Types and expressions are SQL, as that database spells them. */
export interface Catalog {
  readonly tables: readonly CatalogTable[];
  readonly views: readonly CatalogView[];
  readonly enums: readonly CatalogEnum[];
  /** Whatever a schema has no words for. */
  readonly others: readonly OtherObject[];
}

export interface CatalogTable {
  readonly name: string;
  readonly comment?: string;
  readonly columns: readonly CatalogColumn[];
  readonly key?: CatalogKey;
  /** Unique constraints too, but not the primary key's own index. */
  readonly indexes: readonly CatalogIndex[];
  readonly checks: readonly CatalogCheck[];
  readonly foreignKeys: readonly CatalogForeignKey[];
  /** Such as `strict`, `without rowid`, `partitioned` or `unlogged`. */
  readonly traits: readonly string[];
}

export interface CatalogColumn {
  readonly name: string;
  readonly comment?: string;
  readonly type: string;
  readonly nullable: boolean;
  /** Absent where it is the type's own. */
  readonly collation?: string;
  readonly default?: string;
  readonly computed?: string;
  /** How the database numbers new rows. SQLite's `rowid` may give a deleted row's number again. */
  readonly auto?: "counter" | "counterOnly" | "rowid";
}

export interface CatalogKey {
  readonly name?: string;
  readonly columns: readonly string[];
}

export interface CatalogIndex {
  readonly name: string;
  readonly unique: boolean;
  readonly parts: readonly CatalogIndexPart[];
  readonly where?: string;
  /** Declared as a constraint of its table. */
  readonly constraint?: true;
  /** Absent for a B-tree. */
  readonly method?: string;
  /** The operator class that all its parts have, where that is not their types' own. */
  readonly operators?: string;
  /** What else sets it apart, such as `invalid` or `nulls not distinct`. */
  readonly traits: readonly string[];
}

export interface CatalogIndexPart {
  /** Set where the part is a plain column. */
  readonly column?: string;
  readonly expression: string;
  readonly descending: boolean;
  /** For a plain column, where it is not the column's own. */
  readonly collation?: string;
}

export interface CatalogCheck {
  readonly name?: string;
  readonly expression: string;
}

/** Its `table` is `schema.table` where that is in another schema. */
export interface CatalogForeignKey extends Omit<ForeignKey, "name"> {
  readonly name?: string;
}

export interface CatalogView {
  readonly name: string;
  readonly comment?: string;
  readonly columns: readonly CatalogColumn[];
  /** The SELECT. */
  readonly sql: string;
}

export interface CatalogEnum {
  readonly name: string;
  readonly comment?: string;
  readonly values: readonly string[];
}

export interface OtherObject {
  /** In plain words: `trigger`, `virtual table`, `sequence`, `function` and so on. */
  readonly kind: string;
  readonly name: string;
  /** The table that it hangs on. */
  readonly table?: string;
}
