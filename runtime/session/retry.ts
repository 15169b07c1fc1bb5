import type { BeginOptions } from "../contracts/connection.js";
import { ConnectionError, SerializationError, TransactionError } from "../errors.js";
import { sleep } from "../util/deadline.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Transaction } from "./transaction.js";

const FIRST_PAUSE = 5;
const LONGEST_PAUSE = 500;

export interface TransactionOptions extends BeginOptions {
  /**
   * How many more times to run the callback after a serialisation failure or a deadlock. An inner
   * transaction leaves that to the outermost one, whose reads are stale too.
   */
  readonly retries?: number | undefined;
}

type Work<T> = (transaction: Transaction) => MaybePromise<T>;

/** `transact` runs its argument in a new transaction, and commits. */
export async function withRetries<T>(
  retries: number,
  work: Work<T>,
  transact: (work: Work<T>) => Promise<T>,
): Promise<T> {
  if (!Number.isSafeInteger(retries) || retries < 0) {
    throw new TransactionError("retries is a whole number, 0 or more.");
  }
  for (let failures = 0; ; failures++) {
    let attempt: Transaction | undefined;
    try {
      return await transact((transaction) => work((attempt = transaction)));
    } catch (error) {
      // The commit may have been stored.
      if (error instanceof ConnectionError) throw error;
      // A caller that catches or wraps the failure still loses the transaction to it.
      const conflicted = error instanceof SerializationError || attempt?.conflicted;
      if (!conflicted || attempt?.parent || failures >= retries) throw error;
    }
    // At random, so that the rivals do not meet again.
    await sleep(Math.random() * Math.min(FIRST_PAUSE * 2 ** failures, LONGEST_PAUSE));
  }
}
