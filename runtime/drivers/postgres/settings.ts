import pg from "pg";
import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";
import { quoteName } from "../../sql-text/quote.js";
import { OFF } from "../shared/server-url/parameters.js";
import { schemasOf, type ServerKind, type SessionRequest } from "./address/session.js";

const READ_ONLY = "transaction_read_only";
const ISOLATION = "default_transaction_isolation";

/** These decide which tables and rows a statement finds. A name with a dot is for a policy. */
const DECISIVE = /^(search_path|role|session_authorization|row_security|.*\..*)$/;

interface Setting {
  readonly name: string;
  /** Its name where it is set for a whole session, if that differs. */
  readonly sessionName?: string;
  /** As SQL. */
  readonly value: string;
  /** Whether the server's value does as well. */
  readonly accepts?: (current: string) => boolean;
  /** A plain read can do without it. */
  readonly forWrites?: true;
}

/** The rows of `probeSql`: a name, its value bare and with its unit, and where that came from. */
type Probed = readonly (readonly (string | null)[])[];

/** What a connection that others use too needs around our statements. */
export interface LocalSettings {
  /** Statements to follow BEGIN, each with a leading `;`. */
  readonly sql: string;
  readonly forReads: boolean;
  readonly forWrites: boolean;
  readonly readOnly: boolean;
  /** Names a setting among them without which no statement may run. */
  readonly decisive: string | undefined;
}

/** The settings that the runtime and the URL ask for, for a whole session or for one transaction. */
export class Settings {
  readonly #wanted: Setting[];
  /** The URL's. They go with the startup message too, which a proxy may drop. */
  readonly #requested: Setting[];
  readonly #readOnly: boolean;
  readonly #kind: ServerKind;

  constructor(options: DriverOptions, { settings, kind }: SessionRequest) {
    const { lockTimeout = DEFAULT_LOCK_TIMEOUT, statementTimeout, readOnly } = options;
    this.#kind = kind;
    this.#readOnly = readOnly === true || !OFF.test(settings.get(`default_${READ_ONLY}`) ?? "off");
    this.#wanted = [
      // The codecs read these spellings, whatever the server's own settings are.
      { name: "DateStyle", value: "iso", accepts: (current) => current.startsWith("ISO") },
      { name: "client_encoding", value: "UTF8" },
      { name: "bytea_output", value: "hex" },
      { name: "extra_float_digits", value: "1", accepts: (current) => Number(current) >= 1 },
      // Without it, a backslash in a literal would be an escape.
      { name: "standard_conforming_strings", value: "on" },
      { name: "lock_timeout", value: String(lockTimeout), forWrites: true },
    ];
    if (statementTimeout !== undefined) {
      this.#wanted.push({ name: "statement_timeout", value: String(statementTimeout) });
    }
    if (this.#readOnly) {
      this.#wanted.push({ name: READ_ONLY, sessionName: `default_${READ_ONLY}`, value: "on" });
    }
    const own = this.#wanted.map(({ name, sessionName = name }) => sessionName.toLowerCase());
    this.#requested = [...settings]
      .filter(([name]) => !own.includes(name))
      .map(([name, value]) => requestedSetting(name, value));
  }

  /** Whether a session of our own has to be probed. */
  get hasRequests(): boolean {
    return this.#requested.length > 0 || this.#kind !== "any";
  }

  get probeSql(): string {
    const names = [...this.#wanted, ...this.#requested].map(({ name }) => name);
    const list = [...names, READ_ONLY, "in_hot_standby"].map(pg.escapeLiteral).join(", ");
    return `select asked, setting, pg_catalog.current_setting(asked, true), source
      from pg_catalog.unnest(array[${list}]) asked
      left join pg_catalog.pg_settings on pg_catalog.lower(name) = pg_catalog.lower(asked)`;
  }

  /** Throws unless the server is of the kind that `target_session_attrs` names. */
  checkKind(probed: Probed): void {
    const isOn = (name: string): boolean => rowOf(probed, name)[1] === "on";
    const facts = [
      isOn(READ_ONLY) ? "read-only" : "read-write",
      isOn("in_hot_standby") ? "standby" : "primary",
    ];
    if (["any", "prefer-standby", ...facts].includes(this.#kind)) return;
    throw new Error(`a ${this.#kind} server was asked for, and this is a ${facts.join(" ")}.`);
  }

  sessionSql(probed: Probed): string {
    const dropped = this.#requested.filter(
      (setting) => rowOf(probed, setting.name)[3] !== "client" && !holds(setting, probed),
    );
    // If it is a transaction pooler after all, SET would reach other clients and miss this one.
    const decisive = decisiveAmong(dropped);
    if (decisive) {
      throw new Error(
        `a proxy has dropped the URL's ${decisive}. Leave out pooler: false, and let directUrl ` +
          "name the server itself.",
      );
    }
    return [...dropped, ...this.#wanted]
      .map(({ name, sessionName = name, value }) => `set ${sessionName} = ${value}`)
      .join("; ");
  }

  /** Leaves out what the server does already, which saves lone statements two round trips. */
  local(probed: Probed, isBehindPooler: boolean): LocalSettings {
    // What others have set on this session may be gone by the next transaction. The server does
    // not say where a role or a policy's setting came from, and only a pooler drops those.
    const isLeftOver = ({ name }: Setting): boolean => {
      const source = rowOf(probed, name)[3];
      return DECISIVE.test(name) && (source ? source === "session" : isBehindPooler);
    };
    const missing = [...this.#requested, ...this.#wanted].filter(
      (setting) => !holds(setting, probed) || isLeftOver(setting),
    );
    if (missing.some(({ name }) => name === ISOLATION)) {
      throw new Error(`${ISOLATION} cannot be set on a shared connection. Set it on the role.`);
    }
    return {
      sql: missing.map(({ name, value }) => `; set local ${spelledName(name)} = ${value}`).join(""),
      forReads: missing.some(({ forWrites }) => !forWrites),
      forWrites: missing.length > 0,
      readOnly: this.#readOnly,
      decisive: decisiveAmong(missing),
    };
  }
}

function requestedSetting(name: string, value: string): Setting {
  const isPath = name === "search_path";
  const spelled = (text: string): string =>
    (isPath ? schemasOf(text) : [text]).map(pg.escapeLiteral).join(", ") || "''";
  const accepts = (current: string): boolean =>
    DECISIVE.test(name)
      ? spelled(current) === spelled(value)
      : current.toLowerCase() === value.toLowerCase();
  return { name, sessionName: spelledName(name), value: spelled(value), accepts };
}

function spelledName(name: string): string {
  return name.split(".").map(quoteName).join(".");
}

function rowOf(probed: Probed, name: string): Probed[number] {
  return probed.find((row) => row[0] === name) ?? [];
}

function holds({ name, value, accepts }: Setting, probed: Probed): boolean {
  const [, bare, withUnit] = rowOf(probed, name);
  return [bare, withUnit].some(
    (current) => current != null && (accepts?.(current) ?? current === value),
  );
}

function decisiveAmong(settings: readonly Setting[]): string | undefined {
  const name = settings.find((setting) => DECISIVE.test(setting.name))?.name;
  return name === "search_path" ? "schema" : name;
}
