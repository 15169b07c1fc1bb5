import type { Executor } from "../contracts/connection.js";
import type { MigrationDialect } from "../contracts/migration-dialect.js";
import { HISTORY_TABLE } from "../contracts/own-tables.js";
import { select } from "../contracts/plain-sql.js";
import { platform } from "../contracts/platform.js";
import { MigrationError } from "../errors.js";
import type { Spelling } from "../sql-text/fragment.js";
import { toHex } from "../values/hex.js";

const FORMAT = 1;

/** The name of the one entry in a database that `recreate` made from the schema itself. */
export const UNRECORDED = "(schema)";

/** A row beside the entries, while a database that a program has begun awaits its `onCreate`. */
const UNFINISHED = "(new)";

/** The doubt about a step that may have done any part of its work. */
export const UNKNOWN_OUTCOME = "unknown";

export interface HistoryEntry {
  readonly name: string;
  readonly checksum: string;
  /** `applying` and `reverting` are the dirty marks of a script that runs outside a transaction. */
  readonly state: "applied" | "baseline" | "applying" | "reverting";
  /** While dirty, how many steps are known to have finished. */
  readonly progress: number;
  /** Kept where structure cannot roll back: what tells whether the next step took effect, or "". */
  readonly doubt?: string;
  readonly appliedAt: string;
}

export function isDirty(entry: HistoryEntry): boolean {
  return entry.state === "applying" || entry.state === "reverting";
}

/** The history alone says where this script stopped, so nobody needs to look before it goes on. */
export function isResumable(entry: HistoryEntry, checksum: string | undefined): boolean {
  const isKnown = entry.doubt !== undefined && entry.doubt !== UNKNOWN_OUTCOME;
  return entry.state === "applying" && isKnown && entry.checksum === checksum;
}

/** The same for every way in which an editor or git may save the script. */
export function checksumOf(sql: string): string {
  const plain = sql.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
  return toHex(platform.sha256(plain));
}

/** The table in which a database remembers its migrations. */
export class History {
  readonly #executor: Executor;
  readonly #dialect: MigrationDialect;
  readonly #spelling: Spelling;

  constructor(executor: Executor, dialect: MigrationDialect, spelling: Spelling) {
    this.#executor = executor;
    this.#dialect = dialect;
    this.#spelling = spelling;
  }

  /** In the order of applying. Reading creates nothing. */
  async read(): Promise<HistoryEntry[]> {
    if (!(await this.#exists())) return [];
    const [newest] = await select(this.#executor, `SELECT max(format) FROM ${HISTORY_TABLE}`);
    const format = Number(newest?.[0] ?? FORMAT);
    if (format > FORMAT) {
      throw new MigrationError(
        `The table ${HISTORY_TABLE} has format ${format}, and this version of dsmc reads ` +
          `format ${FORMAT}. Upgrade dsmc.`,
      );
    }
    const rows = await select(
      this.#executor,
      `SELECT name, checksum, state, progress, applied_at${this.#dialect.stepwise ? ", doubt" : ""}
       FROM ${HISTORY_TABLE} WHERE name <> '${UNFINISHED}' ORDER BY ordinal`,
    );
    return rows.map(([name, checksum, state, progress, appliedAt, doubt]) => ({
      name: String(name),
      checksum: String(checksum),
      state: state as HistoryEntry["state"],
      progress: Number(progress),
      ...(doubt !== undefined && { doubt: String(doubt) }),
      appliedAt: String(appliedAt),
    }));
  }

  async add(name: string, checksum: string, state: HistoryEntry["state"]): Promise<void> {
    if (!(await this.#exists())) await this.#create();
    await this.#write(
      `INSERT INTO ${HISTORY_TABLE} (name, checksum, state, applied_at, progress, format, ordinal)
       SELECT ?, ?, ?, ?, 0, ${FORMAT}, coalesce(max(ordinal), 0) + 1 FROM ${HISTORY_TABLE}`,
      [name, checksum, state, new Date().toISOString()],
    );
  }

  async mark(name: string, state: HistoryEntry["state"], progress = 0, doubt = ""): Promise<void> {
    const changes = { state, progress, ...(this.#dialect.stepwise && { doubt }) };
    const assignments = Object.keys(changes).map((column) => `${column} = ?`);
    await this.#write(`UPDATE ${HISTORY_TABLE} SET ${assignments.join(", ")} WHERE name = ?`, [
      ...Object.values(changes),
      name,
    ]);
  }

  async isUnfinished(): Promise<boolean> {
    const sql = `SELECT 1 FROM ${HISTORY_TABLE} WHERE name = '${UNFINISHED}'`;
    return (await this.#exists()) && (await select(this.#executor, sql)).length > 0;
  }

  /** Gives whether that is a change. */
  async setUnfinished(isUnfinished: boolean): Promise<boolean> {
    if (isUnfinished === (await this.isUnfinished())) return false;
    await (isUnfinished ? this.add(UNFINISHED, "", "applied") : this.remove(UNFINISHED));
    return true;
  }

  async setChecksum(name: string, checksum: string): Promise<void> {
    await this.#write(`UPDATE ${HISTORY_TABLE} SET checksum = ? WHERE name = ?`, [checksum, name]);
  }

  async remove(name: string): Promise<void> {
    await this.#write(`DELETE FROM ${HISTORY_TABLE} WHERE name = ?`, [name]);
  }

  async #exists(): Promise<boolean> {
    return (await this.#dialect.tableNames(this.#executor)).includes(HISTORY_TABLE);
  }

  async #create(): Promise<void> {
    const { stepwise } = this.#dialect;
    const ending = stepwise
      ? `,\n  doubt varchar(64) NOT NULL DEFAULT ''\n) ${stepwise.historyOptions}`
      : "\n)";
    await this.#write(
      `CREATE TABLE ${HISTORY_TABLE} (
  name varchar(255) NOT NULL PRIMARY KEY,
  ordinal integer NOT NULL,
  checksum varchar(64) NOT NULL,
  state varchar(16) NOT NULL,
  progress integer NOT NULL,
  applied_at varchar(24) NOT NULL,
  format integer NOT NULL${ending}`,
      [],
    );
  }

  async #write(template: string, parameters: readonly unknown[]): Promise<void> {
    let position = 0;
    const sql = template.replaceAll("?", () => this.#spelling.parameter(++position));
    await this.#executor.run({ sql, writes: true }, parameters);
  }
}
