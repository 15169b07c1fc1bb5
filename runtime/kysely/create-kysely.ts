import * as library from "kysely";
import {
  Kysely,
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from "kysely";
import type { IsolationLevel, ResultColumn } from "../contracts/connection.js";
import { platform } from "../contracts/platform.js";
import { QueryError, TransactionError } from "../errors.js";
import type { Operation } from "../session/operation.js";
import { Scope } from "../session/scope.js";
import type { Transaction } from "../session/transaction.js";
import { translateError } from "../session/translate-error.js";
import { toHex } from "../values/hex.js";
import { resultDecoder } from "./decode-result.js";
import { encodeQuery } from "./encode-values.js";
import { operationOf } from "./tables.js";

const ISOLATION: Readonly<Record<string, IsolationLevel>> = {
  "read uncommitted": "readCommitted",
  "read committed": "readCommitted",
  "repeatable read": "repeatableRead",
  snapshot: "repeatableRead",
  serializable: "serializable",
};

/** It would begin or end a transaction. ROLLBACK TO and MariaDB's BEGIN NOT ATOMIC do neither. */
const CONTROL =
  /^\s*(begin(?!\s+not\b)|start\s+transaction|commit|end|abort|rollback(?!(\s+\w+)?\s+to\b))\b/i;

/** Not a connection of its own: each statement goes wherever the handle's other calls go. */
class ScopedConnection implements DatabaseConnection {
  readonly #outer: Scope;
  #scope: Scope;
  #transaction: Transaction | undefined;

  constructor(scope: Scope) {
    this.#outer = this.#scope = scope;
  }

  async executeQuery<Row>(compiled: CompiledQuery): Promise<QueryResult<Row>> {
    const { query, parameters } = compiled;
    const operation = this.#operationOf(compiled);
    const { columns, rows, changes, insertId } = await this.#scope.describe(operation, parameters);
    const decode = resultDecoder(this.#scope.session.catalog, query, columns);
    const result = { rows: rows.map(decode) as Row[] };
    if (!operation.writes) return result;
    return { ...result, numAffectedRows: BigInt(changes), ...(insertId && { insertId }) };
  }

  async *streamQuery<Row>(
    compiled: CompiledQuery,
    batchSize?: number,
  ): AsyncIterableIterator<QueryResult<Row>> {
    const { query, parameters } = compiled;
    const operation = this.#operationOf(compiled);
    if (operation.writes) return yield await this.executeQuery<Row>(compiled);
    let decode!: ReturnType<typeof resultDecoder>;
    const describe = (columns: readonly ResultColumn[]): void => {
      decode = resultDecoder(this.#scope.session.catalog, query, columns);
    };
    const exact = { ...operation, wideIntegers: true };
    for await (const rows of this.#scope.batches(exact, parameters, batchSize, describe)) {
      yield { rows: rows.map(decode) as Row[] };
    }
  }

  async begin({ isolationLevel, accessMode }: TransactionSettings): Promise<void> {
    const isolation = isolationLevel && ISOLATION[isolationLevel];
    this.#transaction = await this.#outer.begin({
      isolation,
      readOnly: accessMode === "read only",
    });
    this.#scope = new Scope(this.#outer.session, this.#transaction);
  }

  async end(outcome: "commit" | "rollback"): Promise<void> {
    const transaction = this.#transaction;
    this.#transaction = undefined;
    this.#scope = this.#outer;
    await transaction?.[outcome]();
  }

  async savepoint(command: string, name: string): Promise<void> {
    // Databases quote names differently, and a transaction may reach several.
    const plain = `dsm_named_${toHex(platform.sha256(name).subarray(0, 20))}`;
    try {
      await this.#transaction?.use((connection) => connection.script(`${command} ${plain}`));
    } catch (error) {
      throw translateError(this.#scope.session.catalog, error);
    }
  }

  #operationOf({ query, sql, parameters }: CompiledQuery): Operation {
    // Past it the count wraps around in PostgreSQL's protocol, which reads as a broken connection.
    const most = this.#scope.session.catalog.dialect.insertLimits.parameters;
    if (parameters.length > most) {
      throw new QueryError(
        `This statement has ${parameters.length} values, and the database takes ${most}. ` +
          "A repository's oneOf and bulkInsert take any number.",
      );
    }
    if (CONTROL.test(sql) && this.#scope.current()) {
      throw new TransactionError(
        "Raw SQL cannot begin or end a transaction inside one. " +
          "Use db.transaction(), which nests, and throw to roll it back.",
      );
    }
    return operationOf(query, sql);
  }
}

function scopedDriver(scope: Scope): Driver {
  return {
    init: async () => {},
    acquireConnection: async () => new ScopedConnection(scope),
    beginTransaction: (connection: ScopedConnection, settings) => connection.begin(settings),
    commitTransaction: (connection: ScopedConnection) => connection.end("commit"),
    rollbackTransaction: (connection: ScopedConnection) => connection.end("rollback"),
    savepoint: (connection: ScopedConnection, name) => connection.savepoint("savepoint", name),
    rollbackToSavepoint: (connection: ScopedConnection, name) =>
      connection.savepoint("rollback to savepoint", name),
    releaseSavepoint: (connection: ScopedConnection, name) =>
      connection.savepoint("release savepoint", name),
    releaseConnection: (connection: ScopedConnection) => connection.end("rollback"),
    // The database belongs to `db`, and closes with it.
    destroy: async () => {},
  };
}

export function createKysely<Tables>(scope: Scope): Kysely<Tables> {
  const { catalog } = scope.session;
  const { createAdapter, createIntrospector, createQueryCompiler } =
    catalog.dialect.kysely(library);
  return new Kysely({
    dialect: {
      createDriver: () => scopedDriver(scope),
      createIntrospector,
      // Kysely 0.29 would otherwise put a second lock around SQLite's, one with no time limit.
      createAdapter: () =>
        Object.defineProperty(createAdapter(), "supportsMultipleConnections", { value: true }),
      // Here rather than in a plugin, so that it comes after the caller's own plugins.
      createQueryCompiler() {
        const compiler = createQueryCompiler();
        return {
          compileQuery: (node, id) => compiler.compileQuery(encodeQuery(catalog, node), id),
        };
      },
    },
  });
}
