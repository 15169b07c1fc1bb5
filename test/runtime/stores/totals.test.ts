import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { memory } from "../../support/backends.js";
import { encryption, pluck, rejects } from "../../support/conformance.js";
import { buildProject } from "../../support/project.js";
import { SCHEMA } from "./schema.js";

test("totals and orders work within a store, and are refused across two", async () => {
  const project = await buildProject(SCHEMA);
  await using db = (await project.open(memory, { stores: { content: "memory:" }, encryption })).db;
  await db.kind.insert({ id: 1 });
  await db.item.insert({ name: "sword", kindId: 1, secret: "s" });
  const kinds = db.kind.query();
  equal(await kinds.with((of) => ({ n: of.count("items") })).execute(), [{ id: 1, n: 1 }]);
  equal(pluck(await db.item.query().orderBy("kind.id").execute(), "name"), ["sword"]);
  await rejects(kinds.with((of) => ({ n: of.max("items.secret") })).execute(), {
    fields: ["items.secret"],
    message: /encrypted/,
  });
  for (const query of [
    db.player.query().with((of) => ({ n: of.count("lobbies") })),
    db.item.query().with((of) => ({ n: of.exists("owners") })),
    kinds.with((of) => ({ n: of.count("items.usages") })),
    db.usage.query().orderBy("item.name"),
  ]) {
    await rejects(query.execute(), { code: "query", message: /two stores/ });
  }
});

test.run();
