import type { SqliteHandle, SqliteStatement } from "../../contracts/sqlite-handle.js";
import { quoteName } from "../../sql-text/quote.js";
import type { FileTable } from "./structure.js";

const TRIGGER_PREFIX = "dsm_touch_";
const ROWS_OF_EVENT = { insert: ["new"], update: ["old", "new"], delete: ["old"] };

/** REPLACE removes the rows that are in its way without firing a trigger. */
const REPLACES = /\breplace\b(?!\s*\()/i;

export interface Touched {
  readonly structure: boolean;
  /** Any row may have changed. */
  readonly everything: boolean;
  /** Rowids, by table. They include those of writes that were rolled back. */
  readonly rows: ReadonlyMap<string, ReadonlySet<bigint>>;
}

/** Learns from temporary triggers which rows are written, by cascades and raw SQL too. */
export class Tracker {
  readonly #database: SqliteHandle;
  readonly #state: SqliteStatement<[], [changes: number, version: number]>;
  #names: readonly string[] = [];
  #rows = new Map<string, Set<bigint>>();
  #seen: readonly [changes: number, version: number] = [0, 0];
  #schemaReplaces = false;
  #replaced = false;

  constructor(database: SqliteHandle) {
    this.#database = database;
    this.#state = database
      .prepare<[], [number, number]>("SELECT total_changes(), * FROM pragma_schema_version")
      .raw();
    database.function("dsm_touch", { safeIntegers: true }, (table: unknown, rowid: unknown) => {
      const name = this.#names[Number(table)]!;
      this.#rows.set(name, (this.#rows.get(name) ?? new Set<bigint>()).add(rowid as bigint));
      return null;
    });
  }

  /** Starts again with nothing touched. */
  follow(tables: readonly FileTable[], structure: readonly string[]): void {
    const database = this.#database;
    const old = database
      .prepare<[string], string>("SELECT name FROM sqlite_temp_schema WHERE name GLOB ?")
      .pluck();
    for (const name of old.all(`${TRIGGER_PREFIX}*`)) database.exec(`DROP TRIGGER temp.${name}`);
    for (const [index, { name, rowid }] of tables.entries()) {
      for (const [event, rows] of Object.entries(ROWS_OF_EVENT)) {
        const calls = rows.map((row) => `dsm_touch(${index}, ${rowid ? `${row}.${rowid}` : 0})`);
        // BEFORE does not know a new rowid, and the table's own triggers run after temporary ones.
        database.exec(`CREATE TEMP TRIGGER ${TRIGGER_PREFIX}${index}_${event}
          AFTER ${event} ON main.${quoteName(name)} BEGIN SELECT ${calls.join(", ")}; END`);
      }
    }
    this.#names = tables.map(({ name }) => name);
    this.#schemaReplaces = structure.some((sql) => REPLACES.test(sql));
    this.take();
  }

  note(sql: string): void {
    this.#replaced ||= REPLACES.test(sql);
  }

  /** What has been touched since the last call, if anything. */
  take(): Touched | undefined {
    const [changes, version] = this.#seen;
    const now = (this.#seen = this.#state.get()!);
    const touched = {
      structure: now[1] !== version,
      everything: this.#replaced || this.#schemaReplaces,
      rows: this.#rows,
    };
    this.#rows = new Map();
    this.#replaced = false;
    return touched.structure || touched.rows.size > 0 || now[0] !== changes ? touched : undefined;
  }
}
