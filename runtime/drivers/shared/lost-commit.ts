import { ConnectionError, messageOf } from "../../errors.js";

export function lostCommitError(cause: unknown): ConnectionError {
  return new ConnectionError(
    "The connection was lost before the commit was confirmed, so the transaction may or may not " +
      `be stored: ${messageOf(cause)}`,
    { cause },
  );
}
