import { deepStrictEqual as equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { among, json, mysql, postgres } from "../../../support/backends.js";
import { dsmcOk } from "../../../support/command-in-process.js";
import { scratchFolder } from "../../../support/scratch.js";
import { startEditor } from "./support.js";

const schemaFor = (target) => `
  database Game { targets: [${[...new Set(["sqlite", target])]}] }
  store content { url: "assets:content" }
  model Item { id: string @id  name: string  @@store(content) }
  model Guild { id: int @id @auto  name: string }
  model Player {
    id: int @id @auto
    name: string
    guildId: int @references(Guild, onDelete: cascade)
    weaponId: string? @references(Item, as: weapon)
  }`;

for (const backend of among([json, postgres, mysql])) {
  test(`${backend.name} beside a store of assets: edits, searches, deletes and undoes`, async () => {
    const folder = scratchFolder({ "schema.dsm": schemaFor(backend.target) });
    const url = await backend.createUrl();
    await dsmcOk(folder, "migrate", "new", "start");
    await dsmcOk(folder, "migrate", "up", "--url", url);
    await dsmcOk(folder, "migrate", "up", "--store", "content");
    const { call, post, stop } = await startEditor({ folder, url });
    const players = () => backend.sql(url, "select name, weapon_id from player");
    const effects = async (table, id) =>
      (await call("previewDelete", { table, keys: [[id]] })).effects;
    try {
      await call("insert", { table: "Item", values: { id: "axe", name: "Axe" } });
      await call("insert", { table: "Guild", values: { name: "Owls" } });
      await call("insert", {
        table: "Player",
        values: { name: "Ada", guildId: 1, weaponId: "axe" },
      });
      const axe = { table: "Item", key: ["axe"] };
      const { stamp } = await call("row", axe);
      await call("update", { ...axe, stamp, patch: { name: "Adze" } });
      equal(JSON.parse(readFileSync(join(folder, "content/item/axe.json"))).name, "Adze");
      equal(await call("count", { table: "Player", search: "OWL ada" }), { count: 1 });

      const player = { table: "Player", count: 1 };
      equal(await effects("Item", "axe"), [{ ...player, kind: "block", fields: ["weaponId"] }]);
      equal((await post("delete", { table: "Item", keys: [axe.key] })).status, 409);
      equal(await effects("Guild", 1), [{ ...player, kind: "cascade", fields: ["guildId"] }]);
      const { undo } = await call("delete", { table: "Guild", keys: [[1]] });
      equal(await players(), []);
      await call("undo", { edit: undo });
      equal(await players(), [{ name: "Ada", weapon_id: "axe" }]);
    } finally {
      await stop();
    }
  });
}

test.run();
