import {
  DataError,
  problemsOf,
  type FieldProblem,
  type FormModel,
} from "../../../runtime/for-compiler.js";
import type { Refusal } from "./protocol.js";

/** A request that is not carried out, with the status that says why. */
export class Refused extends Error {
  readonly status: number;
  readonly refusal: Refusal;

  constructor(status: number, message: string, details: Omit<Refusal, "message"> = {}) {
    super(message);
    this.status = status;
    this.refusal = { message, ...details };
  }
}

export function malformed(what: string): never {
  throw new Refused(400, `The request is malformed: ${what}.`);
}

export function assertNoProblems(problems: readonly FieldProblem[] = []): void {
  if (problems.length > 0) throw new Refused(422, "Some values need correcting.", { problems });
}

/** Turns the runtime's objections to a row into problems of its fields. */
export async function withProblems<Result>(
  model: FormModel,
  work: Promise<Result>,
): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    assertNoProblems(problemsOf(error, model));
    throw error;
  }
}

/** Absent for a fault of our own. */
export function refusedFor(error: unknown): Refused | undefined {
  if (error instanceof Refused) return error;
  if (!(error instanceof DataError)) return undefined;
  if (error.code === "encryption") {
    return new Refused(422, `${error.message} The editor takes keys from DSM_ENCRYPTION_KEYS.`);
  }
  return new Refused(
    error.code === "connection" || error.code === "timeout" ? 503 : 422,
    error.message,
  );
}
