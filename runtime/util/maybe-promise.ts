/** SQLite answers at once, and callers on the fast path do not wait for a promise they don't need. */
export type MaybePromise<T> = T | Promise<T>;

/** Like `then`, without a turn of the microtask queue where the value is already there. */
export function andThen<T, U>(
  value: MaybePromise<T>,
  next: (value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}
