import type { BeginOptions, DescribedResult } from "../contracts/connection.js";
import { nextTurn } from "../contracts/platform.js";
import type { Operation } from "../session/operation.js";
import { Scope } from "../session/scope.js";
import type { Transaction } from "../session/transaction.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";

const MILLISECONDS_IN_A_TURN = 50;

/**
 * SQLite answers at once, so a seeder's loop would keep the program from hearing anything, Ctrl-C
 * included. Now and then this holds back an answer. It never holds back a statement, which would
 * change their order.
 */
export class YieldingScope extends Scope {
  #yieldedAt = performance.now();

  override rows(operation: Operation, values: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#inTurn(super.rows(operation, values));
  }

  override run(operation: Operation, values: readonly unknown[]): MaybePromise<number> {
    return this.#inTurn(super.run(operation, values));
  }

  override describe(
    operation: Operation,
    values: readonly unknown[],
  ): MaybePromise<DescribedResult> {
    return this.#inTurn(super.describe(operation, values));
  }

  override async begin(options?: BeginOptions): Promise<Transaction> {
    return this.#inTurn(super.begin(options));
  }

  #inTurn<Result>(answer: MaybePromise<Result>): MaybePromise<Result> {
    if (performance.now() - this.#yieldedAt < MILLISECONDS_IN_A_TURN) return answer;
    this.#yieldedAt = performance.now();
    return Promise.resolve(answer).then((result) => nextTurn().then(() => result));
  }
}
