import type { OpenOptions, QueryLogEntry } from "../contracts/options.js";
import { platform } from "../contracts/platform.js";
import { messageOf } from "../errors.js";
import { secretsOf, withoutValues } from "../session/secrets.js";
import type { Observer } from "./observe.js";

export function logging(
  log: (entry: QueryLogEntry) => unknown,
  { logParameters, models = [] }: OpenOptions,
): Observer {
  const secrets = secretsOf(models);
  return (subject) => (outcome, milliseconds) => {
    const { sql, parameters } = subject;
    const sent = { writes: true, ...subject };
    const values = logParameters &&
      parameters && { parameters: secrets.shownParameters(sent, parameters) };
    const shown = (message: string): string =>
      secrets.areIn(sent) ? withoutValues(message) : message;
    const ending = "error" in outcome ? { error: shown(messageOf(outcome.error)) } : outcome;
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
