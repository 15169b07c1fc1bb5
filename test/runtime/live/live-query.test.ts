import { deepStrictEqual as equal, ok, rejects, throws } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { firstValueFrom, from, map, take, toArray } from "rxjs";
import { test } from "uvu";
import { until } from "../../support/command.js";
import { collect } from "../../support/conformance.js";
import { record, watch } from "../../support/live.js";
import { buildProject } from "../../support/project.js";

let generated, db, runs;
const add = () => db.tick.insert({});
const counter = (options) =>
  db.observe(() => (runs.push(performance.now()), db.tick.count()), options);

async function addAndFlush(times) {
  for (let turn = 0; turn < times; turn++) await add().then(() => db.flush());
}

test.before(async () => ({ generated } = await buildProject("model Tick { id: int @id @auto }")));
test.before.each(async () => {
  db = await generated.connect("memory:");
  runs = [];
});
test.after.each(() => db.close());

test("nothing runs without a subscriber, and subscribers share each run", async () => {
  const live = counter();
  await addAndFlush(1);
  equal([runs.length, live.value, live.stale], [0, undefined, true]);
  const [early, late] = [await watch(db, live), await watch(db, live)];
  equal([runs.length, live.value, live.stale], [1, 1, false]);
  await add();
  ok(live.stale);
  await db.flush();
  equal([runs.length, early.values, late.values, live.stale], [2, [1, 2], [1, 2], false]);

  early.stop();
  late.stop();
  await addAndFlush(1);
  equal([runs.length, live.value, live.stale], [2, 2, true]);
  equal((await watch(db, live)).values, [3]);
});

test("a burst of commits gives one refresh", async () => {
  const seen = await watch(db, counter());
  for (let turn = 0; turn < 100; turn++) await add();
  await db.flush();
  equal(seen.values, [0, 100]);
});

test("refresh reads now, with or without subscribers", async () => {
  const live = counter();
  equal([await live.refresh(), runs.length], [0, 1]);
  const seen = await watch(db, live);
  await Promise.all([live.refresh(), live.refresh(), live.refresh()]);
  equal(seen.values, [0, 0, 0]);
  await rejects(db.observe(() => JSON.parse("{")).refresh(), SyntaxError);
});

test("map, filter and distinct apply in order", async () => {
  const halves = counter().map((count) => ({ half: count >> 1 }));
  const all = [
    halves.distinct(),
    halves.distinct(Object.is),
    halves.filter(({ half }) => half > 0).map(({ half }) => half),
  ].map(record);
  await db.flush();
  await addAndFlush(3);
  equal(all[0].values, [{ half: 0 }, { half: 1 }]);
  equal(all[1].values.length, 4);
  equal(all[2].values, [1, 1]);
});

test("an operator that throws is a failed refresh", async () => {
  const seen = await watch(
    db,
    counter().map((count) => JSON.parse(count === 1 ? "{" : count)),
  );
  await addAndFlush(2);
  equal([seen.values, seen.errors.length], [[0, 2], 1]);
});

test("debounce waits for a pause after the last commit", async () => {
  const seen = await watch(db, counter().debounce(40));
  let lastCommit;
  for (let turn = 0; turn < 4; turn++) {
    await sleep(15);
    lastCommit = performance.now();
    await add();
  }
  await until(() => seen.values.at(-1) === 4, "the refresh");
  ok(runs.at(-1) - lastCommit >= 40);
});

test("throttle spaces the runs, and the last commit is not lost", async () => {
  const seen = await watch(db, counter({ throttle: 40 }));
  for (let turn = 0; turn < 20; turn++) await add().then(() => sleep(5));
  await until(() => seen.values.at(-1) === 20, "the last refresh");
  ok(runs.length > 2);
  // The read notes its time a moment after the run's own start.
  ok(runs.at(-1) - runs[1] >= 40 * (runs.length - 2) - 20, String(runs));
});

test("flush does not wait for a delay", async () => {
  const all = [counter().debounce(600_000), counter().throttle(600_000)].map(record);
  await until(() => all.every(({ values }) => values.length > 0), "the first values");
  await add();
  await sleep(20);
  equal(runs.length, 2);
  await db.flush();
  for (const { values } of all) equal(values, [0, 1]);
});

test("a loop gets the latest value, and leaving it stops the runs", async () => {
  const values = [];
  for await (const count of counter()) {
    values.push(count);
    if (count > 0) break;
    await addAndFlush(3);
  }
  await addAndFlush(1);
  equal([values, runs.length], [[0, 3], 4]);
});

test("a loop ends with a failure, and can be left while it waits", async () => {
  await rejects(collect(db.observe(() => JSON.parse("{"))), SyntaxError);
  const loop = counter()[Symbol.asyncIterator]();
  await loop.next();
  const waiting = loop.next();
  await loop.return();
  ok((await waiting).done);
});

test("RxJS takes it as an observable, and unsubscribes", async () => {
  const live = counter();
  const values = firstValueFrom(from(live).pipe(map(String), take(3), toArray()));
  await db.flush();
  await addAndFlush(4);
  equal([await values, runs.length], [["0", "1", "2"], 3]);
  await rejects(firstValueFrom(from(db.observe(() => JSON.parse("{")))), SyntaxError);

  const untilClosed = firstValueFrom(from(live).pipe(toArray()));
  await db.flush();
  await db.close();
  equal(await untilClosed, [4]);
});

test("bad arguments are refused at the call", () => {
  const calls = [
    [() => db.observe(db.tick.query()), /observe takes a function/],
    [() => counter().subscribe(), /subscribe takes a function/],
    [() => counter().debounce(-1), /debounce is a number/],
    [() => counter().throttle(), /throttle is a number/],
    [() => counter({ debounce: "5" }), /debounce is a number/],
    [() => db.onChange("tick", () => {}), /onChange takes a function/],
    [() => db.notify(db.tick), /name is text/],
  ];
  for (const [call, message] of calls) throws(call, { code: "query", message });
});

test.run();
