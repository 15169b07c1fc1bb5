import { TransactionError } from "../../errors.js";

/** Other callers' writes would land in a transaction that raw SQL has left open, and be lost. */
export function strayBeginError(): TransactionError {
  return new TransactionError(
    "Raw SQL cannot leave a transaction open, and this one was rolled back. " +
      "Use db.transaction() or db.begin().",
  );
}
