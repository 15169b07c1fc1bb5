/** An expected failure: its message is all that the user needs, and the status is 1. */
export class Failure extends Error {
  readonly status: number = 1;
}

/** The command was called wrongly. */
export class UsageError extends Failure {
  override readonly status = 2;
}

/** The user backed out of a prompt. */
export class Cancelled extends Failure {
  constructor() {
    super("Cancelled. Nothing was changed.");
  }
}
