import type { Connection, Cursor, DescribedResult, Statement } from "../../contracts/connection.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Driver, DriverHealth, Watch } from "../../contracts/driver.js";
import { ConnectionError } from "../../errors.js";
import type { RawRow } from "../../values/codec.js";

/** Nothing says when a request ends. One that is forgotten too soon just connects again. */
const REMEMBERED_REQUESTS = 16;

interface Request {
  readonly isCurrent: () => boolean;
  readonly driver: Promise<Driver>;
}

/**
 * For a host where a socket belongs to the request that opened it, and closes with it. Each request
 * has a driver of its own, so none waits for another, which may be cancelled and never answer.
 */
export class PerRequestDriver implements Driver {
  readonly dialect: Dialect;
  readonly ephemeral = false;
  readonly hasReaders: boolean;
  readonly #open: () => Promise<Driver>;
  readonly #markRequest: () => () => boolean;
  /** The latest to be used comes first. */
  #requests: Request[];

  constructor(first: Driver, open: () => Promise<Driver>, markRequest: () => () => boolean) {
    this.dialect = first.dialect;
    this.hasReaders = first.hasReaders;
    this.#open = open;
    this.#markRequest = markRequest;
    this.#requests = [{ isCurrent: markRequest(), driver: Promise.resolve(first) }];
  }

  async rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return (await this.#driver()).rows(statement, parameters);
  }

  async run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return (await this.#driver()).run(statement, parameters);
  }

  async describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    return (await this.#driver()).describe(statement, parameters);
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    return (await this.#driver()).openCursor(statement, parameters, batchSize);
  }

  async acquire(): Promise<Connection> {
    return (await this.#driver()).acquire();
  }

  async health(): Promise<DriverHealth> {
    return (await this.#driver()).health();
  }

  async watch(): Promise<Watch> {
    throw new ConnectionError("No connection outlasts a request here, so drop externalChanges.");
  }

  async close(): Promise<void> {
    const driver = await this.#current()?.driver.catch(() => undefined);
    this.#requests = [];
    await driver?.close();
  }

  #current(): Request | undefined {
    return this.#requests.find(({ isCurrent }) => isCurrent());
  }

  #driver(): Promise<Driver> {
    const request = this.#current() ?? this.#begin();
    if (request !== this.#requests[0]) {
      this.#forget(request);
      this.#requests = [request, ...this.#requests].slice(0, REMEMBERED_REQUESTS);
    }
    return request.driver;
  }

  #begin(): Request {
    const request = { isCurrent: this.#markRequest(), driver: this.#open() };
    request.driver.catch(() => this.#forget(request));
    return request;
  }

  #forget(request: Request): void {
    this.#requests = this.#requests.filter((other) => other !== request);
  }
}
