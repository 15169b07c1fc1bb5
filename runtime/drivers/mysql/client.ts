import type { FieldPacket, QueryOptions } from "mysql2";
import type { ResultColumn } from "../../contracts/connection.js";
import { QueryError } from "../../errors.js";
import { splitScript } from "../../sql-text/split-script.js";
import type { Activity } from "../../util/lock.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { RawRow } from "../../values/codec.js";
import { BIT_COLUMN_SQL, mayCompareBits, withBitsSpelt, type Spelt } from "./bits.js";
import { classifyMysqlError } from "./failures.js";
import { spellLists } from "./lists.js";
import { describeColumn, keepShapesRaw, lastResult, RAW_ROWS, type Result } from "./results.js";
import type { Link, Server } from "./server.js";
import type { Settings } from "./settings.js";
import { bytesOf } from "./sizes.js";
import { mysqlSyntax } from "./sql-syntax.js";

/** By default a server allows 16,382 prepared statements and 151 connections. */
const MAX_PREPARED = 100;

// https://mariadb.com/kb/en/ok_packet/#server-status-flag
const [IN_TRANSACTION, AUTOCOMMIT] = [1, 2];

export interface RowSink {
  describe(columns: readonly ResultColumn[]): void;
  add(row: RawRow): void;
}

type Callback = (error: Error | null, answer?: unknown, fields?: readonly unknown[]) => void;

/** One connection to the server, and the statements that it has prepared. */
export class Client {
  readonly link: Link;
  /** Absent until the server has been asked. */
  settings: Settings | undefined;
  /** It is not to be used again. */
  worn = false;
  readonly #server: Server;
  readonly #activity: Activity;
  readonly #options: Omit<QueryOptions, "sql">;
  /** Oldest first. */
  readonly #prepared = new Set<string>();
  /** Asked when it first matters. */
  #hasBitColumns: boolean | undefined;

  constructor(link: Link, server: Server, activity: Activity) {
    this.link = link;
    this.#server = server;
    this.#activity = activity;
    // Only a function overrules a pool's own function.
    const casts = typeof link.config.typeCast === "function";
    this.#options = { ...RAW_ROWS, typeCast: casts ? (_, plain) => plain() : true };
  }

  /** As of the last statement that succeeded. */
  get inTransaction(): boolean {
    return (this.link.serverStatus & IN_TRANSACTION) !== 0;
  }

  /** Without it, a lone write would be acknowledged and never committed. */
  get autocommits(): boolean {
    return (this.link.serverStatus & AUTOCOMMIT) !== 0;
  }

  readonly retire = (): void => {
    this.worn = true;
  };

  async execute(text: string, parameters: readonly unknown[]): Promise<Result> {
    const spelling = this.#spell(text, parameters);
    const spelt = spelling instanceof Promise ? await spelling : spelling;
    return this.#answer((done) => this.#execute(spelt, done));
  }

  /** Without preparing, which not every statement allows. The text may be several. */
  async script(text: string): Promise<Result> {
    const send = (sql: string): Promise<Result> =>
      this.#answer((done) => {
        this.#assertFits(sql, []);
        keepShapesRaw(this.#queryAsWritten(sql, done));
      });
    if (this.link.config.multipleStatements || !text.includes(";")) return send(text);
    let result: Result = { fields: [], rows: [] };
    for (const piece of splitScript(text, mysqlSyntax)) {
      if (piece.kind === "statement") result = await send(piece.sql);
    }
    return result;
  }

  /** Hands over each row as it arrives. `link.pause()` holds the rest back. */
  async stream(text: string, parameters: readonly unknown[], sink: RowSink): Promise<void> {
    const { link } = this;
    const spelling = this.#spell(text, parameters);
    const spelt = spelling instanceof Promise ? await spelling : spelling;
    let fail!: (error: Error) => void;
    try {
      await new Promise<void>((resolve, reject) => {
        // With no callback, only the connection hears that it was lost.
        link.on("error", (fail = reject));
        this.#execute(spelt)
          .on(
            "fields",
            (fields?: FieldPacket[]) => fields && sink.describe(fields.map(describeColumn)),
          )
          .on("result", (row) => Array.isArray(row) && sink.add(row))
          .on("error", reject)
          .on("end", resolve);
      });
    } catch (error) {
      this.#noteFailure(error);
      throw error;
    } finally {
      link.off("error", fail);
    }
  }

  #spell(text: string, parameters: readonly unknown[]): MaybePromise<Spelt> {
    const spelt = spellLists(text, parameters);
    if (this.#hasBitColumns === false || !mayCompareBits(spelt)) return spelt;
    if (this.#hasBitColumns) return withBitsSpelt(spelt);
    return this.script(BIT_COLUMN_SQL).then(({ rows }) => {
      this.#hasBitColumns = rows.length > 0;
      return this.#spell(text, parameters);
    });
  }

  #execute({ sql, values, once }: Spelt, done?: Callback): NodeJS.EventEmitter {
    this.#assertFits(sql, values);
    const { BIGINT } = this.#server.library.TypedParameter;
    // Left to itself, mysql2 sends a bigint as text, with which a server computes in doubles.
    const typed = values.map((value) =>
      typeof value === "bigint" && BigInt.asIntN(64, value) === value ? BIGINT(value) : value,
    );
    if (!once) this.#notePrepared(sql);
    const command = this.link.execute({ ...this.#optionsFor(sql), values: typed }, done);
    keepShapesRaw(command);
    if (once) command.once("end", () => this.#unprepare(sql));
    return command;
  }

  /** A statement has no way to overrule its pool's `queryFormat`. */
  #queryAsWritten(sql: string, done: Callback): NodeJS.EventEmitter {
    const { config } = this.link;
    const { queryFormat } = config;
    config.queryFormat = undefined;
    try {
      return this.link.query(this.#optionsFor(sql), done);
    } finally {
      config.queryFormat = queryFormat;
    }
  }

  #optionsFor(sql: string): QueryOptions {
    // The parser that mysql2 compiles refuses a column called __proto__, even for an array.
    return { ...this.#options, sql, ...(sql.includes("__") && { disableEval: true }) };
  }

  #notePrepared(sql: string): void {
    if (this.#prepared.add(sql).size <= MAX_PREPARED) return;
    const [oldest = ""] = this.#prepared;
    this.#prepared.delete(oldest);
    this.#unprepare(oldest);
  }

  #unprepare(sql: string): void {
    // It takes the options that the statement was prepared with, though its type does not say so.
    if (!this.worn) this.link.unprepare(this.#optionsFor(sql) as unknown as string);
  }

  /** The server would answer by dropping the connection, and any transaction with it. */
  #assertFits(sql: string, values: readonly unknown[]): void {
    const limit = this.settings?.packetLimit ?? Infinity;
    const size = Math.max(bytesOf([sql], limit), bytesOf(values, limit));
    if (size < limit) return;
    throw new QueryError(
      `This statement takes ${size} bytes, and the server's max_allowed_packet is ${limit}.`,
    );
  }

  #answer(send: (done: Callback) => void): Promise<Result> {
    const activity = this.#activity;
    return new Promise((resolve, reject) => {
      let answered = false;
      const done: Callback = (error, answer, fields) => {
        // A connection that is lost may report that more than once.
        if (answered) return;
        answered = true;
        activity.running--;
        if (!error) return resolve(lastResult(answer, fields));
        this.#noteFailure(error);
        reject(error);
      };
      activity.started++;
      activity.running++;
      try {
        send(done);
      } catch (error) {
        done(error as Error);
      }
    });
  }

  #noteFailure(error: unknown): void {
    if (classifyMysqlError(error).kind === "connection") this.retire();
  }
}
