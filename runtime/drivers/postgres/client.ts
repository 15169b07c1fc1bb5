import type { PoolClient, QueryArrayConfig, QueryArrayResult } from "pg";
import type { DescribedResult, Statement } from "../../contracts/connection.js";
import { ConnectionError, messageOf } from "../../errors.js";
import type { Activity } from "../../util/lock.js";
import type { RawRow } from "../../values/codec.js";
import { copyRows } from "./copy.js";
import { endsSession, mayBeStale, refusesTransaction } from "./failures.js";
import { asTexts, Rerun, type Outcome, type Prelude, type Prepared } from "./rerun.js";
import { naturalDecoder, parsedColumns, resultTypes } from "./result-types.js";
import type { LocalSettings } from "./settings.js";
import { mayHoldInstant, tablesOf, WITNESS_SQL } from "./witness.js";

/** A connection that has prepared this many statements is replaced, which frees them all. */
const MAX_PREPARED = 500;

export interface ClientOwner {
  readonly activity: Activity;
  readonly released: () => void;
  /** Goes up when a statement proves older than the schema, as any that is prepared may then be. */
  generation: number;
}

/** What the types of `pg` leave out. */
type Pooled = PoolClient & { binary?: boolean; readonly pipeline?: boolean };

/** One connection to the server, and the statements that it has prepared. */
export class Client {
  readonly pooled: Pooled;
  /** `pg` runs only its own kind of query in a pipeline, and its native client has no other. */
  readonly takesOurQueries: boolean;
  readonly #owner: ClientOwner;
  readonly #prepared = new Map<string, Prepared>();
  /** Present where others use the session too. Nothing of ours then outlasts a transaction. */
  #local: LocalSettings | undefined;
  #worn = false;
  readonly #generation: number;
  /** How many names have been given out. */
  #names = 0;
  /** How many statements the server has accepted their values for. */
  #binds = 0;

  constructor(pooled: Pooled, owner: ClientOwner) {
    this.pooled = pooled;
    this.#owner = owner;
    this.#generation = owner.generation;
    this.takesOurQueries = !pooled.pipeline && "connection" in pooled;
  }

  /** Whether it keeps statements prepared, which another process's migration can outdate. */
  get prepares(): boolean {
    if (this.#generation !== this.#owner.generation) this.retire();
    return !this.#worn && !this.#local && this.takesOurQueries;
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

  /** In a transaction, only a statement with a prelude can get over being stale. */
  query(statement: Statement, values: readonly unknown[], prelude?: Prelude): Promise<Outcome> {
    const { sql } = statement;
    if (!this.prepares || statement.once) return this.after(prelude, () => this.once(sql, values));
    const prepared = this.#prepared.get(sql);
    if (!prepared || (prepared.witness === undefined && mayHoldInstant(values))) {
      return this.after(prelude, () => this.#prepare(statement, values));
    }
    const texts = prepared.parsed && asTexts(values);
    const binds = this.#binds + (texts && prelude ? prelude.commands.length : 0);
    const recover = (error: Error): Promise<Outcome> =>
      this.#binds === binds ? this.#parseAnew(error, sql, values, prelude) : Promise.reject(error);
    if (texts) return this.#send(new Rerun(prepared, texts, prelude), recover);
    // Only a rerun asks the witness.
    if (prepared.witness) {
      return this.after(prelude, () =>
        prepared.parsed ? this.once(sql, values) : this.#prepare(statement, values),
      );
    }
    return this.after(prelude, () => this.#run(prepared, values).catch(recover));
  }

  async after<T>(prelude: Prelude | undefined, send: () => Promise<T>): Promise<T> {
    if (prelude?.commands.length) {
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
  ): Promise<number> {
    const { activity } = this.#owner;
    activity.started++;
    activity.running++;
    try {
      return await copyRows(this.pooled, table, columns, rows, prelude);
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

  #send<Result extends Outcome>(
    query: QueryArrayConfig | Rerun,
    recover?: (error: Error) => Promise<Result>,
  ): Promise<Result> {
    const { pooled } = this;
    const { activity } = this.#owner;
    return new Promise((resolve, reject) => {
      let answered = false;
      activity.started++;
      activity.running++;
      // The codecs read text, and a query has no way to overrule its client's option.
      const { binary } = pooled;
      if (binary) pooled.binary = false;
      pooled.query(query as QueryArrayConfig, (error: Error | null, result: Outcome) => {
        // A value that `pg` cannot bind gets a second call.
        if (answered) return;
        answered = true;
        activity.running--;
        if (!error) return resolve(result as Result);
        if (endsSession(error)) this.retire();
        if (recover) resolve(recover(error));
        else reject(error);
      });
      if (binary) pooled.binary = binary;
    });
  }

  async #prepare(statement: Statement, values: readonly unknown[]): Promise<Outcome> {
    if (this.#names === 0) this.pooled.connection.on("bindComplete", () => this.#binds++);
    const name = this.#newName();
    // The witness comes first, so that it is never the younger of the two.
    const witness = mayHoldInstant(values) ? await this.#prepareWitness(statement) : undefined;
    const prepared: Prepared = { name, text: statement.sql, witness };
    this.#prepared.set(statement.sql, prepared);
    return this.#run(prepared, values);
  }

  async #prepareWitness(statement: Statement): Promise<string | null> {
    const sql = (await this.once(WITNESS_SQL, [tablesOf(statement)])).rows[0]?.[0] as string | null;
    if (sql === null) return null;
    const name = this.#newName();
    await this.once(`prepare ${name} as ${sql}`);
    return name;
  }

  #newName(): string {
    if (++this.#names >= MAX_PREPARED) this.retire();
    return `dsm_${this.#names}`;
  }

  async #run(prepared: Prepared, values: readonly unknown[]): Promise<Outcome> {
    const result = await this.#send<QueryArrayResult>(
      configOf(prepared.text, values, prepared.name),
    );
    prepared.parsed = parsedColumns(result.fields);
    return result;
  }

  /**
   * For a prepared statement that failed before it began to run. There is no one error for being
   * stale: a parameter's old type may be gone, too narrow, or without an operator. So the statement
   * is sent as text, and was stale if that ends otherwise.
   */
  async #parseAnew(
    failure: Error,
    text: string,
    values: readonly unknown[],
    prelude: Prelude | undefined,
  ): Promise<Outcome> {
    const canGoOn = prelude !== undefined || this.pooled.getTransactionStatus() === "I";
    if (!canGoOn || !mayBeStale(failure)) throw failure;
    if (prelude) await this.once(prelude.undo);
    let wasStale = true;
    try {
      return await this.once(text, values);
    } catch (error) {
      wasStale = messageOf(error) !== failure.message;
      throw error;
    } finally {
      if (wasStale) this.#outdate();
    }
  }

  #outdate(): void {
    this.retire();
    if (this.#generation === this.#owner.generation) this.#owner.generation++;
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
