import type { MaybePromise } from "../contracts/driver.js";

/** Like `then`, without a turn of the microtask queue where the value is already there. */
export function andThen<T, U>(
  value: MaybePromise<T>,
  next: (value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}
