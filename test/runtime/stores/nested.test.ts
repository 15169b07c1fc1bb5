import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { create, link, setLinks } from "../../../runtime/index.js";
import { among, json, postgres, sqlite } from "../../support/backends.js";
import { encryption, pluck, rejects } from "../../support/conformance.js";
import { buildProject } from "../../support/project.js";
import { SCHEMA } from "./schema.js";

const project = await buildProject(`database Game { targets: [sqlite, postgres] }${SCHEMA}`);

for (const main of among([sqlite, postgres])) {
  test(`${main.name}: a nested write links to rows of any store, and writes to one`, async () => {
    const stores = { content: await json.createUrl() };
    await using db = (await project.open(main, { stores, encryption, synchronous: "off" })).db;
    const items = [{ id: 2n ** 60n, name: "sword" }, { name: "bow" }];
    await db.kind.insert({ id: 1, items: create(items) });
    const ann = await db.player.insert({
      name: "ann",
      usages: create({ item: link({ name: "sword" }) }),
    });
    equal(await db.usage.findAll(), [{ playerId: ann.id, itemId: 2n ** 60n }]);
    const bow = await db.item.updateBy({ name: "bow" }, { owners: setLinks([ann]) });
    equal(pluck(await db.item.load(bow, "owners"), "name"), ["ann"]);
    await rejects(db.player.insert({ name: "bob", lobbies: create({}) }), { code: "transaction" });
    equal([await db.player.count(), await db.lobby.count()], [1, 0]);
  });
}

test.run();
