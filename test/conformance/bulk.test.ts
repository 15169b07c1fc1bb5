import { deepStrictEqual as equal, rejects as throws } from "node:assert/strict";
import { Readable } from "node:stream";
import { gt } from "../../runtime/index.js";
import { collect, conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

function* people(count, change = () => ({})) {
  for (let n = 0; n < count; n++) yield person(`p${n}`, { score: n, ...change(n) });
}

test("bulkInsert takes any iterable, in batches, with progress", async ({ db }) => {
  const progress = [];
  const options = { batchSize: 400, onProgress: (rows) => progress.push(rows) };
  equal(await db.player.bulkInsert(Readable.from(people(1000)), options), 1000);
  equal(progress, [400, 800, 1000]);
  equal(await db.player.query().sum("score"), 499_500);
  equal(await db.player.bulkInsert([]), 0);
  await rejects(db.player.bulkInsert(person("ann")), { code: "validation", message: /iterable/ });
});

test("a source may reuse its row, and the values in it", async ({ db }) => {
  function* reused() {
    const row = { datetime: new Date(0), bytes: new Uint8Array(1), json: { n: 0 } };
    for (let n = 0; n < 3; n++) {
      row.datetime.setTime(n);
      row.bytes[0] = row.json.n = n;
      yield row;
    }
  }
  await db.sample.bulkInsert(reused());
  const stored = (await db.sample.findAll()).map((row) => [
    +row.datetime,
    row.bytes[0],
    row.json.n,
  ]);
  equal(
    stored,
    [0, 1, 2].map((n) => [n, n, n]),
  );
});

test("bulkInsert is all or nothing", async ({ db }) => {
  const load = (change) => db.player.bulkInsert(people(300, change), { batchSize: 100 });
  await rejects(
    load((n) => ({ score: 250 - n })),
    { code: "validation", row: 251 },
  );
  await rejects(
    load((n) => n === 250 && { email: "p1@example.com" }),
    { code: "unique", fields: ["email"] },
  );
  await throws(
    load((n) => n === 250 && JSON.parse("{")),
    SyntaxError,
  );
  equal(await db.player.count(), 0);
});

test("bulk conflict strategies and upserts", async ({ db }) => {
  await db.player.bulkInsert(people(50));
  equal(await db.player.bulkInsert(people(60), { onConflict: "ignore" }), 10);
  equal(
    await db.player.bulkUpsert(
      people(70, () => ({ score: 1 })),
      { on: ["email"] },
    ),
    70,
  );
  equal([await db.player.count(), await db.player.query().sum("score")], [70, 70]);
  const rows = [person("a"), person("p1"), person("b")];
  await rejects(db.player.bulkInsert(rows, { onConflict: "fail" }), { code: "unique" });
  equal(await db.player.count(), 71);
});

test("an insert after a bulk load with ids does not collide", async ({ db }) => {
  const { id } = await db.player.insert(person("first"));
  await db.player.bulkInsert(people(40, (n) => ({ id: id + 40 - n })));
  equal((await db.player.insert(person("last"))).id, id + 41);
});

const places = {
  "by itself": (db, work) => work(),
  "in a transaction": (db, work) => db.transaction(work),
};

for (const [place, run] of Object.entries(places)) {
  test(`a stream ${place} sees the rows of its start, and its loop may write`, async ({ db }) => {
    await db.player.bulkInsert(people(25));
    const seen = [];
    await run(db, async () => {
      for await (const player of db.player
        .query()
        .include({ usages: true })
        .stream({ batchSize: 4 })) {
        seen.push([player.score, player.usages]);
        await db.player.insert(person(`new${player.id}`));
        await rejects(db.player.insert(person("p0")), { code: "unique" });
        await db.transaction(() =>
          db.player
            .query()
            .where({ score: gt(player.score) })
            .update({ active: false }),
        );
      }
    });
    equal(
      seen,
      Array.from({ length: 25 }, (_, n) => [n, []]),
    );
    equal(await db.player.count(), 50);
  });

  test(`a stream ${place} feeds a bulk insert`, async ({ db }) => {
    await db.player.bulkInsert(people(30));
    await run(db, async () => {
      const stream = db.player.query().stream({ batchSize: 7 });
      await stream.next();
      const events = Readable.from(stream).map(({ score }) => ({ kind: "copy", amount: score }));
      equal(await db.event.bulkInsert(events, { batchSize: 5 }), 29);
    });
  });
}

test.secondConnection("leaving a stream early frees its connection", async ({ db, connect }) => {
  await db.player.bulkInsert(people(5));
  await using other = await connect({ lockTimeout: 2000 });
  for (let round = 0; round < 30; round++) {
    for await (const player of other.player.query().stream({ batchSize: 1 })) if (player) break;
  }
  equal(await other.player.count(), 5);
  // One that is never finished does not keep the database from closing.
  await other.player.query().stream({ batchSize: 1 }).next();
});

test("pages equal the whole result, both ways, with nulls and ties", async ({ db }) => {
  const rows = Array.from({ length: 23 }, (_, n) => ({
    int: n % 4 || null,
    caseless: [null, "a", "A", "b", "_"][n % 5],
  }));
  await db.sample.insertMany(rows);
  for (const direction of ["asc", "desc"]) {
    for (const nulls of ["first", "last"]) {
      const query = db.sample
        .query()
        .select("id")
        .orderBy("int", direction, { nulls })
        .orderBy("caseless", "desc");
      const pages = await collect(query.pages({ size: 4 }));
      equal(
        pages.flatMap(({ items }) => items),
        await query.execute(),
      );
      equal([pages[0].previous, pages.at(-1).next], [null, null]);
      for (let at = 1; at < pages.length; at++) {
        equal(await query.page({ size: 4, before: pages[at].previous }), pages[at - 1]);
      }
      equal(await query.page({ size: 4, offset: 8 }), pages[2]);
    }
  }
});

test("a page is not shifted by rows that come and go before it", async ({ db }) => {
  const [first] = await db.player.insertMany(people(4));
  const { next } = await db.player.query().page({ size: 2 });
  await db.player.delete(first.id);
  const page = await db.player.query().page({ size: 2, after: next });
  equal([pluck(page.items, "name"), page.next], [["p2", "p3"], null]);
});

test("a keyless model pages by position", async ({ db }) => {
  await db.event.insertMany([3, 1, 1, 2, 5].map((amount) => ({ kind: "a", amount })));
  const pages = await collect(db.event.query().pages({ size: 2 }));
  equal(
    pages.map(({ items }) => pluck(items, "amount")),
    [[1, 1], [2, 3], [5]],
  );
  equal(await db.event.query().page({ size: 2, before: pages[2].previous }), pages[1]);
});

test("a damaged or foreign cursor is an error", async ({ db }) => {
  await db.player.bulkInsert(people(3));
  const query = db.player.query().orderBy("score");
  const { next } = await query.page({ size: 1 });
  for (const after of ["", "nonsense", next.slice(1), `${next}x`, `X${next.slice(1)}`, 5]) {
    await rejects(query.page({ size: 1, after }), { code: "query", message: /cursor/ });
  }
  await rejects(db.player.query().orderBy("score", "desc").page({ size: 1, after: next }), {
    code: "query",
  });
  await rejects(query.page({ size: 0 }), { code: "query" });
});

test.run();
