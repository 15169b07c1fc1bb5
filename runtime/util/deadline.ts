import { TimeoutError } from "../errors.js";

/** Stops waiting for `work`, which goes on by itself. */
export function abandonAfter<T>(
  milliseconds: number,
  message: string,
  work: Promise<T>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new TimeoutError(message)), milliseconds);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
