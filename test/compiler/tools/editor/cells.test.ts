import { deepStrictEqual as equal, match } from "node:assert/strict";
import { test } from "uvu";
import { among, mysql, postgres, sqlite } from "../../../support/backends.js";
import { migratedProject, startEditor } from "./support.js";

const schemaFor = (target) => `
  database Shop { targets: [${[...new Set(["sqlite", target])]}] }
  type Spot { x: int  y: int }
  model Maker { id: string(20) @id  name: string(40) }
  model Ware {
    id: int @id @auto
    name: string(40) @unique
    price: decimal(8, 2)?
    ratio: float?
    seen: datetime?
    spot: Spot?
    maker: string(20)? @references(Maker, as: madeBy)
    edits: int @version
  }
  view Names { select name from Maker }`;
const GERMAN = { dates: "dmy", decimal: "comma", timeZone: "Europe/Berlin" };

for (const backend of among([sqlite, postgres, mysql])) {
  test(`${backend.name}: cells are stored together or not at all, and undone and redone`, async () => {
    const project = await migratedProject({ "schema.dsm": schemaFor(backend.target) }, backend);
    const { db } = project;
    const { call, post, stop } = await startEditor(project);
    const shown = async (more) => (await call("page", { table: "Ware", size: 50, ...more })).rows;
    const wares = async () => (await db.ware.findAll()).map(({ id, edits, ...values }) => values);
    /** Over the stored rows, and on into new ones. */
    async function enter(kind, ...texts) {
      const stored = await shown();
      const rows = texts.map((row, at) => ({
        stored: stored[at],
        cells: Object.entries(row).map(([field, text]) => [field, { [kind]: text }]),
      }));
      return (await post("write", { table: "Ware", locale: GERMAN, rows })).reply;
    }
    try {
      await db.maker.insertMany([
        { id: "a", name: "Zoë" },
        { id: "z", name: "Ärmel" },
        { id: "m", name: "Bo" },
      ]);
      const added = await enter(
        "pasted",
        {
          name: "Axe",
          price: "1.234,50",
          ratio: "0,1",
          seen: "03/04/2026 12:00",
          "spot.x": "1",
          "spot.y": "2",
          maker: "zoë",
        },
        { name: "Bow", price: "2.5", ratio: "", seen: "", "spot.x": "", "spot.y": "", maker: "m" },
      );
      const first = [
        {
          name: "Axe",
          price: "1234.50",
          ratio: 0.1,
          seen: new Date("2026-04-03T10:00Z"),
          spot: { x: 1, y: 2 },
          maker: "a",
        },
        { name: "Bow", price: "2.50", ratio: null, seen: null, spot: null, maker: "m" },
      ];
      equal(await wares(), first, JSON.stringify(added));

      const { cells } = await enter(
        "pasted",
        { name: "Bow" },
        { ratio: "1.234" },
        { name: "Cap" },
        { name: "Cap" },
        { name: "Dye", maker: "nobody" },
      );
      equal(
        cells.map(({ row, field }) => `${row} ${field}`),
        ["0 name", "1 ratio", "3 name", "4 maker"],
      );
      match(cells[1].message, /could be 1.234 or 1234/);
      equal(await wares(), first);

      const changed = await enter(
        "typed",
        { price: "+10%", ratio: "*3", "spot.x": "-=4" },
        { price: "/3", ratio: "+=1" },
      );
      const second = [
        { ...first[0], price: "1357.95", ratio: 0.3, spot: { x: -3, y: 2 } },
        { ...first[1], price: "0.83" },
      ];
      equal(await wares(), second, JSON.stringify(changed));
      const cleared = await enter("pasted", { "spot.x": "", "spot.y": "" });
      equal((await wares())[0].spot, null, JSON.stringify(cleared));

      const redos = [];
      for (const { undo } of [cleared, changed, added])
        redos.unshift(await call("undo", { edit: undo }));
      equal(await wares(), []);
      for (const { undo } of redos.slice(0, 2)) await call("undo", { edit: undo });
      equal(await wares(), second);

      const titles = async (more) => (await shown(more)).map(({ title }) => title);
      equal(await titles({ sort: { field: "maker", descending: false } }), ["Bow", "Axe"]);
      equal(await titles({ search: "zoe" }), ["Axe"]);
      equal(await call("count", { table: "Names", search: "armel" }), { count: 1 });
    } finally {
      await stop();
      await db.close();
    }
  });
}

test.run();
