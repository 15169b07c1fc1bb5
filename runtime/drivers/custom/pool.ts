// A custom driver in the shape of a pool of `pg`, so that the PostgreSQL driver can borrow it.
import type { QueryArrayConfig } from "pg";
import utils from "pg/lib/utils.js";
import type {
  CustomDriver,
  DriverConnection,
  DriverResult,
  DriverValue,
} from "../../contracts/custom-driver.js";
import { ConnectionError, messageOf } from "../../errors.js";
import type { Activity } from "../../util/lock.js";
import { connectionSlots, type Slots } from "../shared/slots.js";

const SQLSTATE = /^[\dA-Z]{5}$/;

/**
 * PGlite's ICU ignores the keywords of a language tag, with no error, which would make `nocase` tell
 * cases apart. Every ICU knows the older spelling, and PostgreSQL 16 turns it into the tag.
 */
const NOCASE_LOCALE =
  /((?:^|;)\s*CREATE COLLATION [^;']*\(provider = icu, locale = )'und-u-ks-level2'/gim;

const pools = new WeakMap<CustomDriver, CustomPool>();

/** One for each driver, whose limit holds however many times it is connected to. */
export function poolOf(driver: CustomDriver, lockTimeout: number | undefined): CustomPool {
  if (!pools.has(driver)) pools.set(driver, new CustomPool(driver, lockTimeout));
  return pools.get(driver)!;
}

export class CustomPool {
  readonly options: { readonly max: number | undefined };
  totalCount = 0;
  readonly #slots: Slots;
  readonly #driver: CustomDriver;
  readonly #activity: Activity = { started: 0, running: 0 };
  readonly #idle: CustomClient[] = [];
  #closing: Promise<unknown> = Promise.resolve();

  constructor(driver: CustomDriver, lockTimeout: number | undefined) {
    this.#driver = driver;
    this.options = { max: driver.maxConnections };
    this.#slots = connectionSlots(driver.maxConnections ?? Infinity, this.#activity, lockTimeout);
  }

  async connect(): Promise<CustomClient> {
    await this.#slots.take();
    this.#activity.running++;
    try {
      return this.#idle.pop() ?? (await this.#open());
    } catch (error) {
      this.#slots.give();
      throw error;
    } finally {
      this.#activity.running--;
    }
  }

  async end(): Promise<void> {
    for (const client of this.#idle.splice(0)) this.#close(client.session);
    await this.#closing;
  }

  /** It has no events: a lost connection is noticed by the next statement. */
  on(): this {
    return this;
  }

  off(): void {}

  async #open(): Promise<CustomClient> {
    // One that is being closed still counts against the driver's limit.
    await this.#closing;
    const connection = await this.#driver.connect();
    this.totalCount++;
    const client = new CustomClient(connection, this.#activity, (isWorn) => {
      if (isWorn) this.#close(connection);
      else this.#idle.push(client);
      this.#slots.give();
    });
    return client;
  }

  #close(connection: DriverConnection): void {
    this.totalCount--;
    // Whether or not this fails, the connection is not used again.
    this.#closing = Promise.allSettled([this.#closing, (async () => connection.close())()]);
  }
}

class CustomClient {
  /** Not called `connection`, by which a client of `pg` is known to take queries of our own. */
  readonly session: DriverConnection;
  readonly #activity: Activity;
  readonly release: (isWorn: boolean) => unknown;
  #running: Promise<unknown> | undefined;
  #inTransaction = false;

  constructor(
    connection: DriverConnection,
    activity: Activity,
    release: (isWorn: boolean) => unknown,
  ) {
    this.session = connection;
    this.#activity = activity;
    this.release = release;
  }

  query(config: QueryArrayConfig, answer: (error: unknown, result?: unknown) => void): void {
    this.#running = this.#send(config).then(
      (results) => answer(null, results.length === 1 ? results[0] : results),
      (error: unknown) => answer(error),
    );
  }

  getTransactionStatus(): string {
    return this.#inTransaction ? "T" : "I";
  }

  on(): void {}

  off(): void {}

  async #send({ text, values, types }: QueryArrayConfig): Promise<object[]> {
    const parameters = (values ?? []).map(textOf);
    await this.#running;
    let results: readonly DriverResult[];
    this.#activity.started++;
    this.#activity.running++;
    try {
      results =
        parameters.length > 0
          ? [await this.session.query(text, parameters)]
          : await this.session.script(text.replace(NOCASE_LOCALE, "$1'und@colStrength=secondary'"));
    } catch (error) {
      throw asPgError(error);
    } finally {
      this.#activity.running--;
    }
    return (results.length > 0 ? results : [NOTHING]).map(({ columns, rows, tag }) => {
      const command = tag.split(" ")[0]!;
      if (/^(BEGIN|START|COMMIT|ROLLBACK)$/.test(command)) {
        this.#inTransaction = command === "BEGIN" || command === "START";
      }
      const parsers = columns.map(({ type }) => types!.getTypeParser(type) as Parser);
      const count = /\d+$/.exec(tag)?.[0];
      return {
        command,
        rowCount: count === undefined ? null : Number(count),
        fields: columns.map(({ name, type }) => ({ name, dataTypeID: type })),
        rows: rows.map((row) => row.map((value, index) => read(value, parsers[index]!))),
      };
    });
  }
}

type Parser = (text: string) => unknown;

const NOTHING: DriverResult = { columns: [], rows: [], tag: "" };

function textOf(value: unknown): DriverValue {
  const prepared = utils.prepareValue(value);
  return Buffer.isBuffer(prepared) ? `\\x${prepared.toString("hex")}` : prepared;
}

function read(value: unknown, parse: Parser): unknown {
  if (typeof value === "string") return parse(value);
  if (value === null) return null;
  throw new ConnectionError(
    "The driver returned a value that it had parsed. It must return PostgreSQL's text, or null.",
  );
}

/** The PostgreSQL driver knows the server's errors by their severity, and a lost connection by its words. */
function asPgError(error: unknown): unknown {
  const { code, syscall } = Object(error) as Record<string, unknown>;
  if (error instanceof Error && SQLSTATE.test(String(code)) && syscall === undefined) {
    return "severity" in error ? error : Object.assign(error, { severity: "ERROR" });
  }
  return new Error(`Connection terminated: ${messageOf(error)}`, { cause: error });
}
