/** Subscribes, and keeps all that comes. */
export function record(live) {
  const seen = { values: [], errors: [], completed: false };
  const stop = live.subscribe({
    next: (value) => void seen.values.push(value),
    error: (error) => void seen.errors.push(error),
    complete: () => void (seen.completed = true),
  });
  return Object.assign(seen, { stop, [Symbol.dispose]: stop });
}

/** Like `record`, once the first value is there. */
export async function watch(db, live) {
  const seen = record(live);
  await db.flush();
  return seen;
}
