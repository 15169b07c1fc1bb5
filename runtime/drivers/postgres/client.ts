import type { PoolClient, QueryArrayConfig, QueryArrayResult } from "pg";
import type { DescribedResult } from "../driver.js";
import { isServerError, isStalePlan } from "./failures.js";
import { naturalDecoder, resultTypes } from "./result-types.js";

/** A connection that has prepared this many statements is replaced, which frees them all. */
const MAX_PREPARED = 500;

const clients = new WeakMap<PoolClient, Client>();

/** One connection to the server, and the statements that it has prepared. */
export class Client {
  readonly pooled: PoolClient;
  readonly #names = new Map<string, string>();
  #worn = false;

  private constructor(pooled: PoolClient) {
    this.pooled = pooled;
    // With no listener, a connection that drops while it is checked out would end the process.
    pooled.on("error", () => this.retire());
  }

  static known(pooled: PoolClient): Client | undefined {
    return clients.get(pooled);
  }

  static adopt(pooled: PoolClient): Client {
    const client = new Client(pooled);
    clients.set(pooled, client);
    return client;
  }

  query(text: string, values: readonly unknown[]): Promise<QueryArrayResult> {
    return this.#send({ name: this.#nameOf(text), text, values: values as unknown[] });
  }

  /** Without preparing. With no values, the text may be several statements. */
  once(text: string, values?: readonly unknown[]): Promise<QueryArrayResult> {
    return this.#send({ name: undefined, text, values: values as unknown[] });
  }

  retire(): void {
    this.#worn = true;
  }

  release(): void {
    this.pooled.release(this.#worn);
  }

  #send(query: Omit<QueryArrayConfig, "rowMode">): Promise<QueryArrayResult> {
    const config = query as QueryArrayConfig;
    config.rowMode = "array";
    config.types = resultTypes;
    return new Promise((resolve, reject) => {
      this.pooled.query(config, (error: Error | null, result) => {
        if (!error) return resolve(result);
        if (!isServerError(error) || error.severity !== "ERROR" || isStalePlan(error)) {
          this.retire();
        }
        reject(error);
      });
    });
  }

  #nameOf(text: string): string | undefined {
    if (this.#worn) return undefined;
    let name = this.#names.get(text);
    if (name === undefined) {
      name = `dsm_${this.#names.size}`;
      this.#names.set(text, name);
      if (this.#names.size >= MAX_PREPARED) this.retire();
    }
    return name;
  }
}

export function describeResult(result: QueryArrayResult): DescribedResult {
  // SQL with no parameters may be several statements, and then gives a result for each.
  const { fields, rows, rowCount, command } = [result].flat().at(-1) as QueryArrayResult;
  return {
    columns: fields.map(({ name, dataTypeID }) => ({ name, decode: naturalDecoder(dataTypeID) })),
    rows,
    changes: command === "SELECT" ? 0 : (rowCount ?? 0),
  };
}
