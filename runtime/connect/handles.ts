import type { Kysely } from "kysely";
import type { BeginOptions } from "../contracts/connection.js";
import { needAsyncContext } from "../contracts/platform.js";
import type { Rotation, RotationOptions } from "../key-rotation/rotate.js";
import { kyselyBridge } from "../kysely/load.js";
import { assertFunction } from "../live/callbacks.js";
import { hubOf, observeIn, type LiveQuery } from "../live/index.js";
import type { ChangeEvent, ChangeOptions, LiveOptions, Subscription } from "../live/types.js";
import type { SeedOptions, SeedResult } from "../seed/types.js";
import type { Health } from "../session/health.js";
import type { TransactionOptions } from "../session/retry.js";
import { Scope } from "../session/scope.js";
import type { Actor, Session } from "../session/session.js";
import type { Transaction } from "../session/transaction.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import { onWrite } from "./on-write.js";
import type { ProjectDefinition } from "./project.js";
import type { DatabaseMethods, HandleMethods, UnitOfWorkMethods } from "./types.js";

export const SCOPE: unique symbol = Symbol.for("dsmc.scope");

/** Makes `db`. The classes are made here because their getters are one project's repositories. */
export function createDatabase(project: ProjectDefinition, session: Session): DatabaseMethods {
  class Handle implements HandleMethods<unknown, unknown> {
    readonly [SCOPE]: Scope;
    declare readonly kysely: Kysely<unknown>;

    constructor(scope: Scope) {
      this[SCOPE] = scope;
    }

    async transaction<Result>(
      work: (tx: Handle) => MaybePromise<Result>,
      options?: TransactionOptions,
    ): Promise<Result> {
      assertFunction(work, "transaction");
      return this[SCOPE].transaction((scope) => work(new Handle(scope)), options);
    }

    async begin(options?: BeginOptions): Promise<UnitOfWork> {
      return new UnitOfWork(await this[SCOPE].begin(options));
    }

    notify(...tables: string[]): void {
      hubOf(session).notify(this[SCOPE], tables);
    }
  }

  class UnitOfWork extends Handle implements UnitOfWorkMethods {
    readonly #transaction: Transaction;

    constructor(transaction: Transaction) {
      super(new Scope(session, transaction));
      this.#transaction = transaction;
    }

    commit(): Promise<void> {
      return this.#transaction.commit();
    }

    rollback(): Promise<void> {
      return this.#transaction.rollback();
    }

    [Symbol.asyncDispose](): Promise<void> {
      return this.rollback();
    }
  }

  class Database extends Handle implements DatabaseMethods {
    observe<Value>(
      read: (db: Handle) => Value | PromiseLike<Value>,
      options?: LiveOptions,
    ): LiveQuery<Value> {
      assertFunction(read, "observe");
      return observeIn(this[SCOPE], () => read(this), options);
    }

    onChange(listener: (event: ChangeEvent) => unknown, options?: ChangeOptions): Subscription {
      return hubOf(session).onChange(listener, options);
    }

    onWrite(...given: unknown[]): Subscription {
      return onWrite(project, session, given, (scope) => new Handle(scope));
    }

    flush(): Promise<void> {
      return hubOf(session).flush();
    }

    async seed(options?: SeedOptions<Handle>): Promise<SeedResult> {
      const { seed } = await import("../seed/run.js");
      return seed(this[SCOPE], project.seeds ?? [], (scope) => new Handle(scope), options);
    }

    async rotateKeys(options?: RotationOptions): Promise<Rotation> {
      const { rotateKeys } = await import("../key-rotation/rotate.js");
      const models = Object.values(project.repositories)
        .filter(([{ view }]) => !view)
        .map(([{ name }]) => session.catalog.model(name));
      return rotateKeys(this[SCOPE].onPrimary(), models, options);
    }

    outsideTransaction<Result>(work: () => Result): Result {
      return session.ambientTransaction.run(undefined, work);
    }

    withActor<Result>(actor: Actor | null, work: () => Result): Result {
      needAsyncContext("withActor", "Give connect() the option `actor`.");
      return session.ambientActor.run(actor, work);
    }

    health(): Promise<Health> {
      return session.health();
    }

    close(): Promise<void> {
      hubOf(session).close();
      return session.close();
    }

    [Symbol.asyncDispose](): Promise<void> {
      return this.close();
    }
  }

  /** Made when first read, so that a transaction costs the same with any number of models. */
  function defineLazily(name: string, make: (scope: Scope) => unknown): void {
    // A repository keeps its name where `db` has gained a method that is spelt the same.
    for (const { prototype } of [Database, UnitOfWork]) Reflect.deleteProperty(prototype, name);
    Object.defineProperty(Handle.prototype, name, {
      get(this: Handle) {
        const value = make(this[SCOPE]);
        Object.defineProperty(this, name, { value });
        return value;
      },
    });
  }

  const { repositories, queries: Queries } = project;
  for (const [name, [definition, Repository]] of Object.entries(repositories)) {
    defineLazily(name, (scope) => new Repository(scope, session.catalog.model(definition.name)));
  }
  defineLazily("kysely", (scope) => kyselyBridge().createKysely(scope));
  if (Queries) defineLazily("queries", (scope) => new Queries(scope));
  return new Database(new Scope(session));
}
