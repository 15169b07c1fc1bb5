import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { increment } from "../../../runtime/index.js";
import { among, assets, postgres, sqlite } from "../../support/backends.js";
import { encryption, rejects } from "../../support/conformance.js";
import { buildProject } from "../../support/project.js";
import { SCHEMA } from "./schema.js";

const project = await buildProject(`database Game { targets: [sqlite, postgres] }${SCHEMA}`);

for (const content of [assets, ...among([postgres])]) {
  test(`with ${content.name}: operators, returned rows and hooks keep references whole`, async () => {
    const stores = { content: await content.createUrl() };
    await using db = (await project.open(sqlite, { stores, encryption })).db;
    await db.item.insertMany([{ name: "axe" }, { name: "bow" }]);
    await db.player.insert({ name: "ann" });
    await db.usage.insert({ playerId: 1, itemId: 1n });

    const usages = db.usage.query().include({ item: (q) => q.select("name") });
    const next = () => usages.updateAll({ itemId: increment(1n) }, { returning: true });
    equal(await next(), [{ playerId: 1, itemId: 2n, item: { name: "bow" } }]);
    await rejects(next(), { code: "foreignKey", fields: ["itemId"] });
    await rejects(db.item.deleteBy({ name: "bow" }), { code: "foreignKey" });

    const stop = db.onWrite("item", (_, tx) => tx.player.insert({ name: "bob" }));
    await rejects(db.item.deleteBy({ name: "axe" }), { code: "transaction" });
    stop();
    equal((await db.item.deleteBy({ name: "axe" })).id, 1n);
    equal([await db.item.count(), await db.player.count()], [1, 1]);
  });
}

test.run();
