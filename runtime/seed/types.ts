/** What a `seed` block and a TypeScript seeder both say about themselves. */
export interface SeederSettings {
  /** The database remembers it by this, so a renamed seeder runs again. */
  readonly name: string;
  /** The environments that it runs in. The default is all of them. */
  readonly env?: readonly string[];
  /** Seeders that must have run first. */
  readonly after?: readonly string[];
  /** Lower goes first, where `after` leaves a choice. The default is 0. */
  readonly order?: number;
  /** Change it to run the seeder again. The default is 1. */
  readonly version?: number;
}

/**
 * @example
 * export default {
 *   name: "admin",
 *   async run(db) {
 *     await db.player.upsert({ name: "admin", email: "admin@example.com" });
 *   },
 * } satisfies Seeder<Transaction>;
 */
export interface Seeder<Handle> extends SeederSettings {
  /** Runs in a transaction of its own, which also records it. */
  run(db: Handle, context: SeedContext): unknown;
}

export interface SeedContext {
  readonly env: string;
  /** The version that ran before; undefined on the first run. */
  readonly previousVersion: number | undefined;
}

export interface SeedOptions<Handle> {
  /** The default is `NODE_ENV`, or else `development`. */
  readonly env?: string;
  /** Run along with the schema's `seed` blocks. */
  readonly seeders?: readonly Seeder<Handle>[];
  /** Just these, and those that they come after. */
  readonly only?: readonly string[];
  /** In production, also runs the seeders that do not have `production` in their `env`. */
  readonly allowProduction?: boolean;
  /** Gives what is due as `ran`, and changes nothing. */
  readonly dryRun?: boolean;
  /** Called as each seeder is committed. */
  readonly onSeeded?: (name: string) => unknown;
  /** Milliseconds to wait while another process runs a seeder. The default is ten minutes. */
  readonly waitTimeout?: number;
}

export interface SeedResult {
  readonly env: string;
  /** In the order of running. */
  readonly ran: readonly string[];
  /** Those of this environment whose version had run already. */
  readonly skipped: readonly string[];
}

/** What generated code says about a `seed` block. */
export interface SeedDefinition extends SeederSettings {
  /** The `single` models among its rows. */
  readonly singles?: readonly string[];
  readonly rows: () => readonly SeedRow[];
}

export type SeedRow = readonly [model: string, values: Readonly<Record<string, SeedValue>>];

/** `now()`, `uuid()` or `sql("...")`: made when its row is inserted, and never compared. */
export type MadeValue = (sql: (expression: string) => unknown) => unknown;

/** Its members are spelled out so that a `MadeValue` at any depth needs no annotation. */
type SeedValue = MadeValue | { readonly [field: string]: SeedValue } | NonNullable<unknown> | null;
