import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { BoundedCache } from "../../runtime/util/bounded-cache.js";
import { Lock } from "../../runtime/util/lock.js";
import { rejects } from "../support/conformance.js";

test("a lock serves in order, and goes on after a waiter has timed out", async () => {
  const lock = new Lock({
    activity: { started: 0, running: 0 },
    milliseconds: 10,
    advice: "Hurry.",
  });
  await lock.acquire();
  await rejects(lock.acquire(), { code: "timeout", message: /Hurry/ });
  const order = [];
  const turns = [1, 2, 3].map((turn) => lock.run(() => order.push(turn)));
  lock.release();
  await Promise.all(turns);
  equal([order, lock.held], [[1, 2, 3], false]);
});

test("a cache keeps what is in use, and stays within its bound", () => {
  const cache = new BoundedCache(10);
  cache.set("hot", "kept");
  for (let key = 0; key < 1000; key++) {
    cache.set(key, key);
    equal(cache.get("hot"), "kept");
    equal(cache.size <= 20, true);
  }
  equal([cache.get(0), cache.get(999)], [undefined, 999]);
});

test.run();
