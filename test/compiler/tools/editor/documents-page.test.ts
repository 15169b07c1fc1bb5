import { join } from "node:path";
import * as assert from "uvu/assert";
import { sqlite } from "../../../support/backends.js";
import { assertAccessible } from "../../../support/browser.js";
import { pageSuite } from "./page-driver.js";
import { migratedProject } from "./support.js";

const schema = `
  type Gold { amount: bigint }
  type Gear { name: string  tags: string[] = [] }
  union Prize { Gold, Gear }
  type Drop { chance: float @max(1)  rare: bool  prize: Prize }
  model Chest { id: int @id  name: string  drops: json<Drop[]> }`;
const test = pageSuite("the form of a typed document", () =>
  migratedProject({ "schema.dsm": schema }, sqlite),
);

test("a loot table is edited without JSON, with each error beside its field", async (ui) => {
  const { page, go, button, field, form, save, db } = ui;
  const gold = { chance: 0.5, rare: false, prize: { kind: "Gold", amount: 9007199254740993n } };
  await db.chest.insert({ id: 1, name: "Oak", drops: [gold] });
  await go({ table: "Chest", row: "[1]" });
  await button("Add item to Drops").click();
  await field("Drops, item 2, Chance").pressSequentially("1.05");
  await button("Fill in Drops, item 2, Prize").click();
  await field("Drops, item 2, Prize, kind").selectOption("Gear");
  await button("Save", form).click();
  await field("Drops, item 2").getByText("Must be at most 1.").waitFor();
  await field("Drops, item 2, Chance").fill("0.25");
  await field("Drops, item 2, Prize").getByText("Is required.").waitFor();
  if (process.env.DSM_SCREENSHOTS)
    await page.screenshot({ path: join(process.env.DSM_SCREENSHOTS, "form-document.png") });
  await assertAccessible(page);
  await field("Drops, item 2, Prize, Name").fill("Axe");
  await button("Add item to Drops, item 2, Prize, Tags").click();
  await field("Drops, item 2, Prize, Tags, item 1").fill("sharp");
  await button("Move up Drops, item 2").click();
  await button("Show as JSON: Drops").click();
  assert.match(await field("Drops").inputValue(), '"9007199254740993"');
  await save();
  const axe = { chance: 0.25, rare: false, prize: { kind: "Gear", name: "Axe", tags: ["sharp"] } };
  assert.equal((await db.chest.findById(1)).drops, [axe, gold]);
});

test.run();
