import { deepStrictEqual as equal } from "node:assert/strict";
import { conformance, pluck } from "../support/conformance.js";

const every = conformance({
  schema: `
    database Rivals { targets: [sqlite, postgres, mysql] }
    model Account { id: int @id @auto  email: string(20) @unique  handle: string(20) @unique }
    model Score { code: string(20) @id @collate(nocase)  points: int }`,
  tables: ["account", "score"],
});
const test = every.perDialect;

const numbers = (length) => Array.from({ length }, (_, at) => at);
const account = (at) => ({ email: `e${at}`, handle: `h${at}` });
const byEmail = { on: ["email"] };

/** Runs `write` on the rows in both orders at once. */
function crossed(rows, write) {
  return Promise.all([rows, rows.toReversed()].map(write));
}

test("equal upserts at once, beside a second unique field", async ({ db }) => {
  for (const round of numbers(60)) {
    const rows = await Promise.all(
      numbers(10).map(() => db.account.upsert(account(round), byEmail)),
    );
    equal(new Set(pluck(rows, "id")).size, 1);
  }
});

test("upserts of the same rows in opposite orders, in transactions", async ({ db }) => {
  const scores = numbers(200).map((at) => ({ code: `c${at}`, points: at }));
  const accounts = numbers(200).map(account);
  await db.account.insertMany(accounts);
  for (let round = 0; round < 3; round++) {
    await db.score.query().deleteAll();
    await crossed(scores, (rows) =>
      db.transaction(async (tx) => equal(await tx.score.upsertMany(rows), rows)),
    );
    await crossed(scores, async (rows) => equal(await db.score.bulkUpsert(rows.values()), 200));
    await crossed(accounts, (rows) =>
      db.transaction(async (tx) =>
        equal(pluck(await tx.account.upsertMany(rows, byEmail), "email"), pluck(rows, "email")),
      ),
    );
  }
});

test("new rows in opposite orders take their ids in one caller's order", async ({ db }) => {
  const accounts = numbers(200).map(account);
  for (const method of ["upsertMany", "bulkUpsert"]) {
    await db.account.query().deleteAll();
    await crossed(accounts, (rows) => db.account[method](rows, byEmail));
    const stored = pluck(await db.account.query().execute(), "email");
    equal(stored[0] === "e0" ? stored : stored.toReversed(), pluck(accounts, "email"));
  }
});

every.run();
