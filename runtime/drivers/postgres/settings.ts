import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";

interface Setting {
  readonly name: string;
  /** Its name where it is set for a whole session, if that differs. */
  readonly sessionName?: string;
  readonly value: string;
  /** Whether the value in `pg_settings` does as well. */
  readonly accepts?: (current: string) => boolean;
  /** A plain read can do without it. */
  readonly forWrites?: true;
}

/** What a connection that others use too needs around our statements. */
export interface LocalSettings {
  /** Statements to follow BEGIN, each with a leading `;`. */
  readonly sql: string;
  readonly forReads: boolean;
  readonly forWrites: boolean;
  readonly readOnly: boolean;
}

/** The settings that the runtime relies on, for a whole session or for one transaction. */
export class Settings {
  readonly #wanted: Setting[];
  readonly #readOnly: boolean;

  constructor({ lockTimeout = DEFAULT_LOCK_TIMEOUT, statementTimeout, readOnly }: DriverOptions) {
    this.#readOnly = readOnly === true;
    this.#wanted = [
      // The codecs read these spellings, whatever the server's own settings are.
      { name: "DateStyle", value: "iso", accepts: (current) => current.startsWith("ISO") },
      { name: "bytea_output", value: "hex" },
      { name: "extra_float_digits", value: "1", accepts: (current) => Number(current) >= 1 },
      // Without it, a backslash in a literal would be an escape.
      { name: "standard_conforming_strings", value: "on" },
      { name: "lock_timeout", value: String(lockTimeout), forWrites: true },
    ];
    if (statementTimeout !== undefined) {
      this.#wanted.push({ name: "statement_timeout", value: String(statementTimeout) });
    }
    if (readOnly) {
      const name = "transaction_read_only";
      this.#wanted.push({ name, sessionName: `default_${name}`, value: "on" });
    }
  }

  get sessionSql(): string {
    return this.#wanted
      .map(({ name, sessionName = name, value }) => `set ${sessionName} = ${value}`)
      .join("; ");
  }

  /** Gives the rows that `local` takes. */
  get probeSql(): string {
    const names = this.#wanted.map(({ name }) => `'${name}'`).join(", ");
    return `select name, setting from pg_catalog.pg_settings where name in (${names})`;
  }

  /** Leaves out what the server does already, which saves lone statements two round trips. */
  local(probed: readonly (readonly string[])[]): LocalSettings {
    const missing = this.#wanted.filter(({ name, value, accepts }) => {
      const current = probed.find((row) => row[0] === name)?.[1] ?? "";
      return current !== value && !accepts?.(current);
    });
    return {
      sql: missing.map(({ name, value }) => `; set local ${name} = ${value}`).join(""),
      forReads: missing.some(({ forWrites }) => !forWrites),
      forWrites: missing.length > 0,
      readOnly: this.#readOnly,
    };
  }
}
