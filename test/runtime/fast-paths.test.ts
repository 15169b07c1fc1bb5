// Each shortcut that the runtime takes for speed must give the answers of the long way.
import { deepStrictEqual as equal, ok, rejects as throws } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { sql } from "kysely";
import { SCOPE } from "../../runtime/connect/handles.js";
import { until } from "../support/command.js";
import { conformance, gate, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const events = (count) => range(count, (amount) => ({ kind: "a", amount }));

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

test.perDialect("any number of limits give their rows, from few statements", async (context) => {
  const statements = new Set();
  await using db = await context.connect({ log: (entry) => statements.add(entry.sql) });
  await db.player.bulkInsert(range(50, (score) => person(`p${score}`, { score })));
  statements.clear();
  for (const limit of [...range(40, (at) => at), 1, 39]) {
    const rows = await db.player.query().orderBy("score").limit(limit).offset(2).execute();
    equal(
      pluck(rows, "score"),
      range(limit, (at) => at + 2),
    );
  }
  equal(statements.size, 17);
});

test.perDialect("a load keeps text of any kind and length, in order", async ({ db }) => {
  const texts = ["", "\\N", "\\.", "a\tb\nc\r\\", "\x01\x7f", "é€😀", null, "€".repeat(40_000)];
  const strings = range(300, (at) => (at % 50 < 8 ? texts[at % 50] : "x".repeat(at * 3)));
  equal(await db.sample.bulkInsert(strings.map((text) => ({ text }))), 300);
  equal(pluck(await db.sample.findAll(), "text"), strings);
});

test.perDialect("a load that reads ahead fails for its earliest bad row", async ({ db }) => {
  const guilds = range(2000, (at) => ({ id: at + 1, name: `g${at}` }));
  guilds[990].id = 1;
  guilds[1001].name = 5;
  await rejects(db.guild.bulkInsert(guilds, { batchSize: 1000 }), { code: "unique" });
  guilds[990].id = 991;
  await rejects(db.guild.bulkInsert(guilds, { batchSize: 1000 }), {
    code: "validation",
    row: 1001,
  });
  equal(await db.guild.count(), 0);
});

test.perDialect("a source that can wait finds its earlier batches stored", async ({ db }) => {
  const found = [];
  async function* source() {
    for (let batch = 0; batch < 3; batch++) {
      found.push(await db.event.count());
      yield* events(300);
    }
  }
  await db.event.bulkInsert(source(), { batchSize: 300 });
  equal(found, [0, 300, 600]);
});

test(
  "a load names the reference that one of its rows breaks",
  async ({ db }) => {
    const guilds = range(100, (at) => ({ name: `g${at}`, leaderId: at === 40 ? 404 : null }));
    await rejects(db.guild.bulkInsert(guilds), { code: "foreignKey", fields: ["leaderId"] });
    const players = range(8, (at) => person(`p${at}`, { id: at + 1, mentorId: at ? null : 2 }));
    await rejects(db.player.bulkInsert(players), { code: "foreignKey", fields: ["mentorId"] });
  },
  { target: "sqlite" },
);

test(
  "a load that fails at its start, with megabytes still to send, leaves its connection fit",
  async ({ connect }) => {
    await using db = await connect({ poolSize: 1 });
    const rows = range(400, () => ({ id: 1, text: "x".repeat(30_000) }));
    await rejects(db.sample.bulkInsert(rows), { code: "unique" });
    equal(await db.sample.count(), 0);
  },
  { target: "postgres" },
);

test(
  "a write whose savepoint is refused does not undo the write before it",
  async ({ connect }) => {
    await using db = await connect({ poolSize: 1 });
    // The second time, the statement is prepared and goes with its savepoint.
    for (let round = 0; round < 2; round++) {
      const work = db.transaction(async () => {
        await db.player.insert(person("ann"));
        await throws(
          db.player
            .query()
            .where(sql`1 / 0 = 1`)
            .execute(),
        );
        await rejects(db.player.insert(person("bob")), { code: "transaction" });
        await rejects(db.player.insert(person("cy")), { code: "transaction" });
      });
      await rejects(work, { code: "transaction" });
    }
    equal(await db.player.count(), 0);
  },
  { target: "postgres" },
);

test.perDialect("transactions are followed for just as long as that matters", async (context) => {
  await using db = await context.connect();
  const { ambientTransaction } = db[SCOPE].session;
  let forgotten;
  await db.transaction(() => {
    forgotten = until(() => !ambientTransaction.getStore(), "the end of the following");
  });
  await forgotten;

  const later = gate();
  let straggler;
  await db.transaction(() => {});
  const work = db.transaction(async () => {
    await sleep(150);
    ok(ambientTransaction.getStore());
    straggler = later.then(() => db.player.insert(person("straggler")));
    throw new Error("Undo.");
  });
  await throws(work, /Undo/);
  collectGarbage();
  await sleep(150);
  later.open();
  await rejects(straggler, { code: "transaction" });
});

test.run();
