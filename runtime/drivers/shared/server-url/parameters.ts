import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ConnectionError, messageOf } from "../../../errors.js";
import { isSecret, type UrlParts } from "./split.js";

const DEFAULT_CONNECT_SECONDS = 10;
const LARGEST_PORT = 65_535;

export const OFF = /^(false|0|no|off|disabled?)$/i;

/** An unset variable in a template leaves a value empty, which must not mean the default here. */
const NEVER_EMPTY = ["schema", "search_path", "ssl", "sslmode", "sslaccept", "sslrootcert"];

/** A later value replaces an earlier one, since no harm can come of the choice. */
const REPEATABLE = /(timeout|application_name)$/;

/** What one database's URLs may say. */
export interface Vocabulary {
  /** The name under which a parameter is kept, if it is one that is read. */
  nameOf(written: string): string | undefined;
  /** For any other parameter: what to write instead, unless it is safe to ignore. */
  objection(written: string, value: string): string | undefined;
}

interface Entry {
  readonly value: string;
  /** How a message names it, such as "sslmode in the URL". */
  readonly source: string;
  /** It comes from the environment, which speaks for every URL. */
  readonly isAmbient?: boolean;
}

/** Tools differ in case and in dashes: `sslMode`, `ssl-mode` and `ssl_mode` are one name. */
export function folded(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}

/** A connection's parameters, by libpq's names. No message quotes a value. */
export class Parameters {
  readonly #entries = new Map<string, Entry>();
  readonly #baseDirectory: string;

  constructor(parts: UrlParts, vocabulary: Vocabulary, baseDirectory: string) {
    this.#baseDirectory = baseDirectory;
    const { user, password, host, port, database, query } = parts;
    this.#add("dbname", { value: database, source: "the URL's path" });
    for (const [index, [written, value]] of query.entries()) {
      const name = vocabulary.nameOf(written);
      const objection = name === undefined ? vocabulary.objection(written, value) : undefined;
      if (name !== undefined) this.#add(name, { value, source: `${written} in the URL` });
      else if (objection !== undefined) {
        const mayBeSecret = query.slice(0, index).some(([earlier]) => isSecret(earlier));
        const subject = mayBeSecret ? `Parameter ${index + 1} of the URL` : `${written} in the URL`;
        throw new ConnectionError(`${subject} is not supported. ${objection}`);
      }
    }
    // A socket's folder, for one, is given as a parameter beside a host that only fills its place.
    for (const [name, value] of Object.entries({ user, password, host, port })) {
      this.fill(name, { value, source: `The URL's ${name}` });
    }
  }

  /** Sets a parameter that has no value yet. */
  fill(name: string, entry: Entry): void {
    if (entry.value !== "" && !this.has(name)) this.#entries.set(name, entry);
  }

  forget(name: string): void {
    this.#entries.delete(name);
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  /** Whether it is said of this connection, and not of all. */
  isOwn(name: string): boolean {
    return this.has(name) && !this.#entries.get(name)?.isAmbient;
  }

  get(name: string): string | undefined {
    return this.#entries.get(name)?.value;
  }

  /** The value as `choices` spells it. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.get(name);
    if (value === undefined) return undefined;
    const found = choices.find((choice) => folded(choice) === folded(value));
    return found ?? this.refuse(name, `is one of ${choices.join(", ")}.`);
  }

  get port(): number | undefined {
    if (!this.has("port")) return undefined;
    const port = Number(this.get("port"));
    if (Number.isInteger(port) && port > 0 && port <= LARGEST_PORT) return port;
    return this.refuse("port", `is one number, from 1 to ${LARGEST_PORT}.`);
  }

  get connectMilliseconds(): number {
    const seconds = Number(this.get("connect_timeout") ?? DEFAULT_CONNECT_SECONDS);
    if (seconds >= 0 && seconds <= 86_400) return seconds * 1000;
    return this.refuse("connect_timeout", "is a number of seconds.");
  }

  /** A path from the environment starts at the working directory, as it does for other programs. */
  path(name: string): string | undefined {
    const path = this.get(name);
    return path && resolve(this.isOwn(name) ? this.#baseDirectory : "", path);
  }

  /** Reads what the parameter's path names. */
  read<Content>(name: string, read: (path: string) => Content): Content | undefined {
    const path = this.path(name);
    try {
      return path === undefined ? undefined : read(path);
    } catch (cause) {
      const message = `Cannot read ${this.#sourceOf(name)}: ${messageOf(cause)}`;
      throw new ConnectionError(message, { cause });
    }
  }

  text(name: string): string | undefined {
    if (this.get(name)?.includes("-----BEGIN"))
      this.refuse(name, "is a file's path, not its text.");
    return this.read(name, (path) => readFileSync(path, "utf8"));
  }

  refuse(name: string, predicate: string): never {
    throw new ConnectionError(`${this.#sourceOf(name)} ${predicate}`);
  }

  refuseBoth(name: string, other: string): never {
    this.refuse(name, `contradicts ${this.#sourceOf(other)}. Keep one of them.`);
  }

  #sourceOf(name: string): string {
    return this.#entries.get(name)?.source ?? name;
  }

  #add(name: string, { value, source }: Entry): void {
    if (value === "") {
      if (NEVER_EMPTY.includes(name)) throw new ConnectionError(`${source} is empty.`);
      return;
    }
    const earlier = this.#entries.get(name);
    if (earlier && name === "options") value = `${earlier.value} ${value}`;
    // Some tools take the first of two values, and some the last.
    else if (earlier && earlier.value !== value && !REPEATABLE.test(name)) {
      const problem =
        earlier.source === source ? "has two values" : `contradicts ${earlier.source}`;
      throw new ConnectionError(`${source} ${problem}. Keep one of them.`);
    }
    this.#entries.set(name, { value, source });
  }
}
