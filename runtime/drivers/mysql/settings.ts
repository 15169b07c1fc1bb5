import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";

const SQL_MODE = [
  "STRICT_ALL_TABLES",
  "NO_AUTO_VALUE_ON_ZERO",
  "NO_ZERO_DATE",
  "NO_ZERO_IN_DATE",
  "ERROR_FOR_DIVISION_BY_ZERO",
  "NO_ENGINE_SUBSTITUTION",
];

/** The usual values of settings under which a server would give other answers without a word. */
const USUAL: Variables = {
  foreign_key_checks: 1,
  unique_checks: 1,
  sql_select_limit: "18446744073709551615",
  sql_auto_is_null: 0,
  div_precision_increment: 4,
  // `verify` tells names by their quotes, and reads the note that EXPLAIN leaves.
  sql_quote_show_create: 1,
  sql_notes: 1,
};

/** Names and values as SQL. MySQL takes no expression of mixed signs for a number. */
type Variables = Readonly<Record<string, string | number>>;

const PROBED = [
  ...["version", "max_allowed_packet", "character_set_client", "collation_connection"],
  ...["tx_isolation", "transaction_isolation", "tx_read_only", "transaction_read_only"],
  ...["max_statement_time", "max_execution_time", "innodb_snapshot_isolation"],
  ...["max_recursive_iterations", "cte_max_recursion_depth", "sort_buffer_size"],
];

export const PROBE_SQL = `show session variables where variable_name in ('${PROBED.join("', '")}')`;

const NO_LIMIT = 2 ** 32 - 1;
const YEAR = 365 * 86_400;
const LEAST_SORT_BUFFER = 2 ** 21;

/** What one server is, and the session that the runtime needs on it. */
export class Settings {
  readonly version: string;
  readonly packetLimit: number;
  readonly characterSet: string;
  /** Without it, REPEATABLE READ lets a write overwrite a change that the transaction never saw. */
  readonly hasSnapshotIsolation: boolean;
  readonly #givenCollation: string;
  readonly #calls: Variables;
  readonly #streams: Variables;

  /** `probed` are the rows of `PROBE_SQL`. */
  constructor(probed: readonly (readonly unknown[])[], options: DriverOptions) {
    const { lockTimeout = DEFAULT_LOCK_TIMEOUT, statementTimeout, readOnly } = options;
    const found = new Map(probed.map(([name, value]) => [String(name), String(value)]));
    const available = (variables: Variables): Variables =>
      Object.fromEntries(Object.entries(variables).filter(([name]) => found.has(name)));
    const transaction = found.has("transaction_isolation") ? "transaction" : "tx";
    const seconds = Math.max(1, Math.ceil(lockTimeout / 1000));
    this.version = found.get("version") ?? "";
    this.packetLimit = Number(found.get("max_allowed_packet") ?? Infinity);
    this.characterSet = found.get("character_set_client") ?? "";
    this.#givenCollation = found.get("collation_connection") ?? "";
    this.hasSnapshotIsolation = found.has("innodb_snapshot_isolation");
    const always: Variables = {
      ...USUAL,
      time_zone: "'+00:00'",
      sql_mode: `'${SQL_MODE.join()}'`,
      // Only an error's wording names its constraint.
      lc_messages: "'en_US'",
      autocommit: 1,
      [`${transaction}_isolation`]: "'READ-COMMITTED'",
      ...(readOnly && { [`${transaction}_read_only`]: 1 }),
      innodb_lock_wait_timeout: seconds,
      lock_wait_timeout: seconds,
      group_concat_max_len: 2 ** 30,
      // A sort reads only this many bytes of a text, and needs room for fifteen whole keys.
      max_sort_length: 8192,
      sort_buffer_size: Math.max(Number(found.get("sort_buffer_size") ?? 0), LEAST_SORT_BUFFER),
      ...available({
        innodb_snapshot_isolation: 0,
        max_recursive_iterations: NO_LIMIT,
        cte_max_recursion_depth: NO_LIMIT,
      }),
    };
    const timeLimit = (milliseconds: number): Variables =>
      available({ max_statement_time: milliseconds / 1000, max_execution_time: milliseconds });
    // A stream's statement runs, and the server waits to write, for as long as its reader takes.
    this.#streams = { ...always, net_write_timeout: YEAR, ...timeLimit(0) };
    this.#calls = { ...always, ...(statementTimeout && timeLimit(statementTimeout)) };
  }

  /** With `keeping`, `restoreSql` undoes it. */
  applySql(forStreams: boolean, keeping: boolean): string {
    const variables = Object.entries(forStreams ? this.#streams : this.#calls);
    const kept = keeping ? variables.map(([name]) => `@dsm_${name} = @@session.${name}`) : [];
    const set = variables.map(([name, value]) => `session ${name} = ${value}`);
    // Parameters and literals then compare by code point, as the columns do.
    const collation = /mariadb/i.test(this.version) ? "utf8mb4_nopad_bin" : "utf8mb4_0900_bin";
    return `set ${[...kept, ...set].join(", ")}, names utf8mb4 collate ${collation}`;
  }

  restoreSql(forStreams: boolean): string {
    const names = Object.keys(forStreams ? this.#streams : this.#calls);
    const set = names.map((name) => `session ${name} = @dsm_${name}`);
    return `set ${set.join(", ")}, names utf8mb4 collate ${this.#givenCollation}`;
  }
}
