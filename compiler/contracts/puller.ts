import type { Executor, SqlToken } from "../../runtime/for-compiler.js";
import type { Settings } from "../schema/schema.js";
import type { Collation, DatetimeStorage, ValueType } from "../schema/types.js";
import type { Catalog, CatalogCheck, CatalogColumn, CatalogTable, CatalogView } from "./catalog.js";

/** All that `pull` needs to know about one kind of database, besides its catalog. It only reads. */
export type Puller = (executor: Executor, catalog: Catalog) => Promise<ColumnReader>;

export type Collations = Pick<Settings, "collation" | "mysqlCollation" | "like" | "nulls">;

export interface Remarks {
  /** What the source has and the schema lacks. */
  readonly leftOut: string[];
  /** What the schema has, but perhaps not as expected. */
  readonly notes: string[];
}

export interface ColumnReader {
  /** The settings under which text compares and sorts as in the database, where those are not the usual ones. */
  readonly collations?: Collations;
  /** About what the catalog does not show. */
  readonly remarks: Remarks;
  /** The views that have settings, which they would lose if a migration made them anew. */
  readonly viewsWithOptions: readonly string[];
  /** Every primary key has the same name. */
  readonly keysAreUnnamed?: true;
  /** The tokens of the database's SQL in the standard's spelling, where that is another. */
  readonly standardTokens?: (tokens: readonly SqlToken[]) => SqlToken[];
  /** Those of the database's own functions that a query can call. */
  readonly functions?: readonly OwnFunction[];
  readColumn(table: CatalogTable, column: CatalogColumn): Promise<ColumnReading>;
  readViewColumn(view: CatalogView, column: CatalogColumn): Promise<ColumnReading>;
  /** The items of a list, as the database spells one in a default. */
  readList(text: string): string[] | undefined;
}

export interface OwnFunction {
  readonly name: string;
  readonly parameters: readonly ValueType[];
  readonly result: ValueType;
}

export interface ColumnReading {
  /** An enum is named as in the catalog. */
  readonly type: ValueType;
  /** For an enum that is only the column's own, which has no name yet. */
  readonly members?: readonly string[];
  readonly stored?: DatetimeStorage;
  readonly native?: string | undefined;
  readonly collation?: Collation | undefined;
  /** A check of the table's that the type brings with it. */
  readonly impliedCheck?: CatalogCheck;
  /** That check is what keeps null out of the column. */
  readonly isRequired?: boolean;
  /** The default writes another form than the rows have, so repositories must make the value. */
  readonly defaultIsUnfit?: boolean;
  /** Ends a sentence that starts with the column. */
  readonly note?: string | undefined;
}
