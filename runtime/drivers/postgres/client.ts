import type { PoolClient, QueryArrayConfig, QueryArrayResult } from "pg";
import type { DescribedResult, Statement } from "../../contracts/connection.js";
import { ConnectionError } from "../../errors.js";
import type { Activity } from "../../util/lock.js";
import type { RawRow } from "../../values/codec.js";
import { copyRows } from "./copy.js";
import { endsSession, isStalePlan, refusesTransaction } from "./failures.js";
import { asTexts, Rerun, type Outcome, type Prelude, type Prepared } from "./rerun.js";
import { naturalDecoder, parsedColumns, resultTypes } from "./result-types.js";
import type { LocalSettings } from "./settings.js";

/** A connection that has prepared this many statements is replaced, which frees them all. */
const MAX_PREPARED = 500;

export interface ClientOwner {
  readonly activity: Activity;
  readonly released: () => void;
}

/** One connection to the server, and the statements that it has prepared. */
export class Client {
  readonly pooled: PoolClient;
  readonly #owner: ClientOwner;
  readonly #prepared = new Map<string, Prepared>();
  /** Present where others use the session too. Nothing of ours then outlasts a transaction. */
  #local: LocalSettings | undefined;
  #worn = false;

  constructor(pooled: PoolClient, owner: ClientOwner) {
    this.pooled = pooled;
    this.#owner = owner;
  }

  /** Known only after a statement that has succeeded. Older versions of `pg` cannot tell. */
  get inTransaction(): boolean {
    return this.pooled.getTransactionStatus?.() === "T";
  }

  /** Outside a transaction of ours, a statement would find other tables or rows than the URL's. */
  get needsTransaction(): boolean {
    return this.#local?.decisive !== undefined;
  }

  checkOutsideTransaction(): void {
    if (!this.needsTransaction) return;
    throw new ConnectionError(
      `This must run outside a transaction, and a shared connection has the URL's ` +
        `${this.#local?.decisive} only inside one. Use the URL of the server itself, with no ` +
        "pooler or pool: as directUrl for connect(), or as --url for a command.",
    );
  }

  share(local: LocalSettings): void {
    this.#local = local;
  }

  beginSql(modes = ""): string {
    return `begin${modes}${this.#local?.sql ?? ""}`;
  }

  query(text: string, values: readonly unknown[], prelude?: Prelude): Promise<Outcome> {
    const prepared = this.#prepare(text);
    const texts = prepared?.parsed && asTexts(values);
    if (texts) return this.#send(new Rerun(prepared, texts, prelude));
    return this.after(prelude, async () => {
      const result = await this.#send<QueryArrayResult>(configOf(text, values, prepared?.name));
      if (prepared) prepared.parsed = parsedColumns(result.fields);
      return result;
    });
  }

  async after<T>(prelude: Prelude | undefined, send: () => Promise<T>): Promise<T> {
    if (prelude) {
      await this.once(prelude.commands.join("; "));
      prelude.succeeded();
    }
    return send();
  }

  /** Without preparing. With no values, the text may be several statements. */
  once(text: string, values?: readonly unknown[]): Promise<QueryArrayResult> {
    return this.#send(configOf(text, values));
  }

  /** Sends a statement that is in no transaction, with the settings that it needs. */
  alone<T>(statement: Pick<Statement, "writes">, send: () => Promise<T>): Promise<T> {
    const lacksSettings = statement.writes ? this.#local?.forWrites : this.#local?.forReads;
    return lacksSettings ? this.#inOwnTransaction(send) : send();
  }

  async copy(
    table: string,
    columns: readonly string[],
    rows: readonly RawRow[],
    prelude?: Prelude,
  ): Promise<void> {
    const { activity } = this.#owner;
    activity.started++;
    activity.running++;
    try {
      await copyRows(this.pooled, table, columns, rows, prelude);
    } finally {
      activity.running--;
    }
  }

  readonly retire = (): void => {
    this.#worn = true;
  };

  /** With no listener, a connection that drops while it is checked out would end the process. */
  checkOut(): void {
    this.pooled.on("error", this.retire);
  }

  release(): void {
    this.pooled.release(this.#worn);
    this.pooled.off("error", this.retire);
    this.#owner.released();
  }

  async #inOwnTransaction<T>(send: () => Promise<T>): Promise<T> {
    try {
      await this.once(this.beginSql());
      const result = await send();
      await this.once("commit");
      return result;
    } catch (error) {
      await this.once("rollback").catch(this.retire);
      if (!refusesTransaction(error) || this.#local?.readOnly) throw error;
      this.checkOutsideTransaction();
      return send();
    }
  }

  #send<Result extends Outcome>(query: QueryArrayConfig | Rerun): Promise<Result> {
    const { activity } = this.#owner;
    return new Promise((resolve, reject) => {
      let answered = false;
      activity.started++;
      activity.running++;
      this.pooled.query(query as QueryArrayConfig, (error: Error | null, result: Outcome) => {
        // A value that `pg` cannot bind gets a second call.
        if (answered) return;
        answered = true;
        activity.running--;
        if (!error) return resolve(result as Result);
        if (endsSession(error) || isStalePlan(error)) this.retire();
        reject(error);
      });
    });
  }

  #prepare(text: string): Prepared | undefined {
    if (this.#worn || this.#local) return undefined;
    let prepared = this.#prepared.get(text);
    if (!prepared) {
      prepared = { name: `dsm_${this.#prepared.size}`, text };
      this.#prepared.set(text, prepared);
      if (this.#prepared.size >= MAX_PREPARED) this.retire();
    }
    return prepared;
  }
}

function configOf(text: string, values?: readonly unknown[], name?: string): QueryArrayConfig {
  return { name, text, values: values as unknown[], rowMode: "array", types: resultTypes };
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
