/**
 * The tests that cannot pass in a browser, under the reason. A text is a part of a test's name. A
 * pattern is for the error of a test that runs until it meets the obstacle.
 */
export const LEFT_OUT = {
  "it calls `db` inside a transaction, where only an async context makes that join": [
    "a stream in a transaction",
    "the log has each statement",
    "health answers in a transaction too",
    "retries are counted",
    "serializable transactions that retry",
    "Kysely's own transactions nest in ours",
    "a rollback gives nothing, nor does a savepoint's",
    "subscribing in a transaction shows nothing",
    "callers may create and link the same rows at once",
    "a seeder that fails stores nothing",
    "a transaction commits when its callback settles",
    "an inner transaction is a savepoint",
    "work that outlives a rollback is refused",
    "its throw undoes the write and its own",
    "writes and locks take totals",
  ],
  "with no async context, a live query refreshes once more after a write of its own": [
    "a single's first read stores its row",
  ],
  "`withActor` needs an async context": [/withActor\(\) needs an async context/],
  "it runs the compiler, a command's code or a module of Node": [/A page has no /],
};

export function reasonToLeaveOut(name, outcome = "") {
  const fits = (sign) => (sign instanceof RegExp ? sign.test(outcome) : name.includes(sign));
  return Object.keys(LEFT_OUT).find((reason) => LEFT_OUT[reason].some(fits));
}
