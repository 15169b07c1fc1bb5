import type { QueryLogEntry } from "../contracts/options.js";
import { platform } from "../contracts/platform.js";
import { messageOf } from "../errors.js";
import type { Observer } from "./observe.js";

export function logging(log: (entry: QueryLogEntry) => unknown, withValues: boolean): Observer {
  return ({ sql, parameters }) =>
    (outcome, milliseconds) => {
      const values = withValues && parameters && { parameters: [...parameters] };
      const ending = "error" in outcome ? { error: messageOf(outcome.error) } : outcome;
      harmlessly("log", () => log({ sql, ...values, milliseconds, ...ending }));
    };
}

/** An observer that fails must not make a stored write look as if it had failed. */
export function harmlessly<T>(option: string, work: () => T): T | undefined {
  function warn(error: unknown): undefined {
    platform.warn(`The ${option} option of connect() threw: ${messageOf(error)}`);
  }
  try {
    const result = work();
    if (result instanceof Promise) result.catch(warn);
    return result;
  } catch (error) {
    return warn(error);
  }
}
