import { ConnectionError, messageOf, TransactionError } from "../../errors.js";

export function cannotConnect(product: string, cause: unknown): ConnectionError {
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  return new ConnectionError(`Cannot connect to ${product}: ${reason}`, { cause });
}

export function lostCommitError(cause: unknown): ConnectionError {
  return new ConnectionError(
    "The connection was lost before the commit was confirmed, so the transaction may or may not " +
      `be stored: ${messageOf(cause)}`,
    { cause },
  );
}

/** Other callers' writes would land in a transaction that raw SQL has left open, and be lost. */
export function strayBeginError(): TransactionError {
  return new TransactionError(
    "Raw SQL cannot leave a transaction open, and this one was rolled back. " +
      "Use db.transaction() or db.begin().",
  );
}
