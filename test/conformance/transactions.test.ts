import { deepStrictEqual as equal, rejects as throws } from "node:assert/strict";
import { setImmediate as tick, setTimeout as sleep } from "node:timers/promises";
import { backendsWith } from "../support/backends.js";
import { conformance, gate, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

const names = async (db) => pluck(await db.player.findAll(), "name");
const failure = new Error("on purpose");

test.secondConnection("a transaction commits when its callback settles", async ({ db, sql }) => {
  await db.player.insert(person("old"));
  const work = db.transaction(async (tx) => {
    await tx.player.query().deleteAll();
    await tick();
    await db.player.insert(person("joined"));
    await db.kysely.updateTable("player").set({ score: 1 }).execute();
    equal(await sql("select player_name from player"), [{ player_name: "old" }]);
    throw failure;
  });
  await throws(work, failure);
  equal(await names(db), ["old"]);
  equal(await db.transaction(async () => (await db.player.insert(person("new"))).name), "new");
  equal(await names(db), ["old", "new"]);
});

test("other callers never land in a transaction, or see its rows", async ({ db }) => {
  const [started, finish] = [gate(), gate()];
  const work = db.transaction(async () => {
    await db.player.insert(person("doomed"));
    started.open();
    await finish;
    throw failure;
  });
  await started;
  const others = Promise.all([
    db.player.query().where({ name: "doomed" }).count(),
    db.player.insert(person("other")),
  ]);
  finish.open();
  await throws(work, failure);
  equal((await others)[0], 0);
  equal(await names(db), ["other"]);
});

test("many concurrent transactions each keep or lose just their own rows", async ({ db }) => {
  const run = (n) =>
    db.transaction(async () => {
      await db.event.insert({ kind: "first", amount: n });
      await tick();
      await Promise.all([db.event.insert({ kind: "second", amount: n }), db.event.count()]);
      if (n % 2) throw failure;
    });
  await Promise.allSettled(Array.from({ length: 40 }, (_, n) => run(n)));
  const groups = await db.event.query().groupBy(["amount"], (of) => ({ rows: of.count() }));
  equal(
    groups,
    Array.from({ length: 20 }, (_, n) => ({ amount: n * 2, rows: 2 })),
  );
});

test("an inner transaction is a savepoint", async ({ db }) => {
  const outer = db.transaction(async (tx) => {
    await db.transaction(() => db.player.insert(person("kept")));
    const inner = tx.transaction(async () => {
      await tx.player.insert(person("lost"));
      throw failure;
    });
    await throws(inner, failure);
    equal(await names(tx), ["kept"]);
    throw failure;
  });
  await throws(outer, failure);
  equal(await names(db), []);
});

test("parallel inner transactions take turns", async ({ db }) => {
  await db.transaction(async () => {
    const inner = (name, fails) =>
      db.transaction(async () => {
        await db.player.insert(person(name));
        await tick();
        if (fails) throw failure;
      });
    await Promise.allSettled([
      inner("a", true),
      inner("b"),
      db.player.insert(person("c")),
      inner("d", true),
    ]);
  });
  equal((await names(db)).sort(), ["b", "c"]);
});

test("a caught error undoes its own statement only", async ({ db }) => {
  await db.transaction(async () => {
    await db.player.insert(person("ann"));
    await rejects(db.player.insert(person("ann")), { code: "unique" });
    await rejects(db.player.insert(person("cy", { guildId: -1 })), { code: "foreignKey" });
    await rejects(db.kysely.insertInto("player").values({ score: 1 }).execute(), {
      code: "notNull",
    });
    await db.player.insert(person("bob"));
  });
  equal(await names(db), ["ann", "bob"]);
});

test("work that outlives a rollback is refused, and work that outlives a commit goes on", async ({
  db,
}) => {
  const ended = gate();
  let straggler, apart, follower, handle;
  const work = db.transaction(async () => {
    straggler = ended.then(() => db.player.insert(person("straggler")));
    apart = db.outsideTransaction(() => ended.then(() => db.player.insert(person("apart"))));
    throw failure;
  });
  await throws(work, failure);
  await db.transaction(async (tx) => {
    handle = tx;
    follower = ended.then(() => db.player.insert(person("follower")));
  });
  ended.open();
  await rejects(straggler, { code: "transaction", cause: failure });
  await Promise.all([apart, follower]);
  await rejects(handle.player.findAll(), { code: "transaction", message: /committed/ });
  equal((await names(db)).sort(), ["apart", "follower"]);
});

test("a rollback does not wait for an inner transaction, whose work is lost too", async ({
  db,
}) => {
  const [inside, resume] = [gate(), gate()];
  let inner;
  const outer = db.transaction(async () => {
    inner = db.transaction(async () => {
      await db.player.insert(person("ann"));
      inside.open();
      await resume;
      await db.player.insert(person("bob"));
    });
    await inside;
    throw failure;
  });
  await throws(outer, failure);
  resume.open();
  await rejects(inner, { code: "transaction" });
  equal(await names(db), []);
});

test("a unit of work rolls back unless it is committed", async ({ db }) => {
  for (const name of ["dropped", "kept"]) {
    await using work = await db.begin();
    await work.player.insert(person(name));
    {
      await using inner = await work.begin();
      await inner.player.insert(person("inner"));
    }
    if (name === "kept") await work.commit();
  }
  equal(await names(db), ["kept"]);
});

test("a wait that cannot end is an error", async ({ connect }) => {
  await using db = await connect({ lockTimeout: 100 });
  const { id } = await db.player.insert(person("ann"));
  await using work = await db.begin();
  await work.player.update(id, { score: 1 });
  await rejects(db.player.update(id, { score: 2 }), { code: "timeout" });
  const inner = await work.begin();
  await rejects(work.player.count(), { code: "timeout", message: /inner unit of work/ });
  await inner.commit();
  await work.commit();
  equal((await db.player.findById(id)).score, 1);
});

test.secondConnection(
  "closing rolls back a unit of work that was forgotten",
  async ({ connect, db }) => {
    const other = await connect({ lockTimeout: 100 });
    const work = await other.begin();
    await work.player.insert(person("ann"));
    await other.close();
    await rejects(work.commit(), { code: "transaction" });
    equal(await names(db), []);
  },
);

test.secondConnection("calls that were made before close still finish", async ({ connect, db }) => {
  const other = await connect();
  const calls = Array.from({ length: 30 }, (_, amount) =>
    other.event.insert({ kind: "a", amount }),
  );
  calls.push(
    other.event.insertMany([{ kind: "b" }]),
    other.transaction(() => other.event.insert({ kind: "c" })),
  );
  await Promise.all([other.close(), ...calls]);
  equal(await db.event.count(), 32);
});

test.secondConnection(
  "two connections in one process wait for each other without blocking it",
  async ({ db, connect }) => {
    await using other = await connect();
    const { id } = await db.player.insert(person("ann"));
    const bump = (each) =>
      each.transaction(async () => {
        const { score } = await each.player.query().where({ id }).forUpdate().first();
        await sleep(2);
        await each.player.update(id, { score: score + 1 });
      });
    await Promise.all([db, other, db, other, other, db].map(bump));
    equal((await db.player.findById(id)).score, 6);
    await rejects(db.player.query().forUpdate().execute(), { code: "query" });
  },
);

test("a read-only transaction refuses writes", async ({ db }) => {
  const work = db.transaction(() => db.player.insert(person("ann")), { readOnly: true });
  await rejects(work, { code: "readOnly" });
  await db.player.insert(person("bob"));
  const nested = db.transaction(() => db.transaction(() => 1, { isolation: "serializable" }));
  await rejects(nested, { code: "transaction" });
  await rejects(
    db.transaction(() => 1, { isolation: "snapshot" }),
    { code: "transaction" },
  );
});

test.secondConnection("repeatable read keeps its snapshot", async ({ db, sql }) => {
  const counts = await db.transaction(
    async () => {
      const before = await db.event.count();
      await sql("insert into event (kind) values ('outside')");
      return [before, await db.event.count()];
    },
    { isolation: "repeatableRead", readOnly: true },
  );
  equal(counts, [0, 0]);
});

test(
  "skipLocked and noWait",
  async ({ db }) => {
    await db.player.insertMany([person("ann"), person("bob")]);
    await using first = await db.begin();
    await using second = await db.begin();
    await first.player.query().forUpdate().first();
    equal(pluck(await second.player.query().forUpdate({ skipLocked: true }).execute(), "name"), [
      "bob",
    ]);
    await rejects(second.player.query().forShare({ noWait: true }).execute(), { code: "timeout" });
    await second.player.insert(person("cy"));
    await second.commit();
  },
  { target: ["postgres", "mysql"], on: backendsWith("secondConnection") },
);

test(
  "a serialisation failure cannot be committed, even where it is caught",
  async ({ db, sql }) => {
    const { id } = await db.player.insert(person("ann"));
    const work = db.transaction(
      async () => {
        await db.event.insert({ kind: "lost" });
        await sql("update player set score = 1");
        await rejects(db.player.update(id, { score: 2 }), { code: "serialization" });
      },
      { isolation: "serializable" },
    );
    await rejects(work, { code: "transaction" });
    equal(await db.event.count(), 0);
  },
  { target: "postgres", on: backendsWith("secondConnection") },
);

test(
  "a transaction that SQLite ends by itself takes no more writes",
  async ({ db, sql }) => {
    await sql(`create trigger quit before insert on event when new.kind = 'quit'
      begin select raise(rollback, 'no'); end`);
    const work = db.transaction(async () => {
      await rejects(db.event.insert({ kind: "quit" }), { code: "database" });
      await db.event.insert({ kind: "after" });
    });
    await rejects(work, { code: "transaction" });
    equal(await db.event.count(), 0);
  },
  { target: "sqlite" },
);

test.run();
