import { join } from "node:path";
import * as assert from "uvu/assert";
import { sqlite } from "../../../support/backends.js";
import { assertAccessible } from "../../../support/browser.js";
import { pageSuite } from "./page-driver.js";
import { migratedProject } from "./support.js";

const schema = `
  model Land { id: int @id  name: string }
  model Trait { id: int @id  name: string }
  model Beast {
    id: int @id
    name: string
    power: int
    icon: bytes?
    seal: bytes? @secret
    landId: int? @references(Land)
    traits: Trait[] @through(BeastTrait)
  }
  model BeastTrait {
    beastId: int @references(Beast)
    traitId: int @references(Trait)
    @@id([beastId, traitId])
  }`;
/** One red pixel. */
const GIF = Uint8Array.from(
  Buffer.from("47494638396101000100800000ff00000000002c00000000010001000002024401003b", "hex"),
);

const test = pageSuite("what the grid shows beside values", async () => {
  const project = await migratedProject({ "schema.dsm": schema }, sqlite);
  const { db } = project;
  const ids = (length) => Array.from({ length }, (_, at) => at + 1);
  await db.land.insert({ id: 1, name: "Fen" });
  await db.trait.insertMany(ids(7).map((id) => ({ id, name: `Trait ${id}` })));
  await db.beast.insertMany(
    ids(24).map((id) => ({ id, name: `Beast ${id}`, power: id * id, landId: id < 5 ? 1 : null })),
  );
  await db.beast.update(1, { icon: GIF, seal: GIF });
  await db.beastTrait.insertMany([
    ...ids(7).map((traitId) => ({ beastId: 1, traitId })),
    { beastId: 3, traitId: 2 },
  ]);
  return project;
});
const picture = (page, name) =>
  process.env.DSM_SCREENSHOTS &&
  page.screenshot({ path: join(process.env.DSM_SCREENSHOTS, `${name}.png`) });

test("pictures are thumbnails, links filter, and references open", async (ui) => {
  const { page, go, see, button, cell, form, editor } = ui;
  await go({ table: "Beast" });
  await page.waitForFunction(() => document.images[0]?.naturalWidth === 1);
  assert.is(await page.locator("img").count(), 1);
  const secret = JSON.stringify({ table: "Beast", key: [1], field: "seal" });
  assert.is((await fetch(editor.addressOf("/picture", { cell: secret }))).status, 404);
  await button("Trait 2", await cell(3, "Traits")).click();
  await see("1–2 of 2");
  await see("Traits has the item Trait 2");
  assert.is(await (await cell(1, "Traits")).getByRole("button").count(), 5);
  await (await cell(1, "Land")).click();
  await picture(page, "grid-links");
  await page.keyboard.press("Control+Enter");
  await form.getByRole("heading", { name: "Fen" }).waitFor();
  await page.getByRole("link", { name: "Beast 24" }).click();
  await see("Traits has the item Trait 2");
});

test("a column shows its distribution", async ({ page, go, button, dialog, field }) => {
  const bar = (name) => dialog.getByRole("row", { name, exact: true }).waitFor();
  await go({ table: "Beast" });
  await page.getByRole("grid", { name: "Rows of Beast" }).waitFor();
  await button("Distribution").click();
  await field("Field", dialog).selectOption("Land");
  await bar("Fen 4");
  await bar("null 20");
  await field("Field", dialog).selectOption("Power");
  await bar("1 to 36 6");
  await bar("529 to 576 2");
  await picture(page, "grid-distribution");
  await assertAccessible(page);
});

test.run();
