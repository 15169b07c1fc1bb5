import type { Changes } from "../changes/changes.js";
import type { Conversion, Converted } from "../changes/conversion.js";
import type { KeyRenames } from "../changes/key-renames.js";
import type { EnumPair, Matching } from "../changes/match.js";
import type { Pair } from "../changes/pair-up.js";
import type { Step } from "../changes/step.js";
import type { Target } from "../schema/types.js";
import type { Column, Search, Snapshot } from "../snapshot/index.js";
import type { Capabilities } from "./capabilities.js";
import type { Copier } from "./copier.js";
import type { Inspector } from "./inspector.js";
import type { PrismaProvider } from "./prisma-provider.js";
import type { Puller } from "./puller.js";
import type { TargetSql } from "./target-sql.js";

/** Every dialect, by its target. An entry point hands these down. */
export type Dialects = Readonly<Record<Target, Dialect>>;

/** All that the compiler knows about one kind of database. */
export interface Dialect {
  readonly target: Target;
  readonly capabilities: Capabilities;
  readonly sql: TargetSql;
  /** Loaded on demand, since compiling needs none of it. Absent where there is no driver. */
  readonly loadTools?: () => Promise<DialectTools>;
  /**
   * The snapshot as this database can hold it, such as with a length for text that is indexed.
   * Tables and columns keep their names. All but `createSchema` are given what it returns.
   */
  readonly layout?: (snapshot: Snapshot) => Snapshot;
  columnSql(column: Column, snapshot: Snapshot): ColumnSql;
  /** The statements that make the whole schema in an empty database. */
  createSchema(snapshot: Snapshot): string;
  /** The statements that make a full-text index, and fill it from the rows. */
  createSearch(table: string, search: Search): string[];
  dropSearch(table: string, search: Search): string[];
  /** Where enums are types: whether one whose members change can stay, with no column rewritten. */
  altersEnumInPlace?(pair: EnumPair, matching: Matching): boolean;
  /** How a column's values become those of its new type. The column has its new name by then. */
  convert(columns: Pair<Column>, conversion: Conversion, snapshots: Pair<Snapshot>): Converted;
  /** How the documents in a column, given by its quoted name, get their new keys. */
  renameKeys(column: string, renames: KeyRenames): Converted;
  /** The steps that carry out the changes, in order. Some may have no statement. */
  steps(changes: Changes): Step[];
}

/** What `verify`, `pull`, `import` and `data copy` need of one kind of database. */
export interface DialectTools {
  readonly inspector: Inspector;
  readonly pull: Puller;
  readonly prisma: PrismaProvider;
  readonly copier: Copier;
}

/** The parts of a column's definition, as SQL without their keywords. */
export interface ColumnSql {
  readonly type: string;
  readonly collation?: string;
  readonly default?: string;
  readonly computed?: string;
  /** The condition that holds the column to its type, where the SQL type alone does not. */
  readonly impliedCheck?: string;
}

export function toolsOf({ target, loadTools }: Dialect): Promise<DialectTools> {
  if (!loadTools) throw new Error(`There is no driver for the target "${target}".`);
  return loadTools();
}

/** The targets that a program can connect to. */
export function drivenTargets(targets: readonly Target[], dialects: Dialects): Target[] {
  return targets.filter((target) => !dialects[target].capabilities.scriptsOnly);
}
