import { join } from "node:path";
import * as assert from "uvu/assert";
import { sqlite } from "../../../support/backends.js";
import { assertAccessible } from "../../../support/browser.js";
import { driveGrid, pageSuite } from "./page-driver.js";
import { migratedProject } from "./support.js";

const schema = `
  enum Rarity { common, epic, elder, legendary }
  model Zone { id: int @id @auto  name: string }
  model Tag { id: int @id @auto  name: string }
  model Item {
    id: int @id @auto
    name: string @unique
    price: int = 0
    weight: decimal(6, 2)?
    rarity: Rarity = common
    released: date?
    zoneId: int? @references(Zone)
    note: string?
    code: string? @secret
    tags: Tag[] @through(ItemTag)
  }
  model ItemTag {
    itemId: int @references(Item, onDelete: cascade)
    tagId: int @references(Tag)
    @@id([itemId, tagId])
  }`;
const suite = pageSuite("the grid as a spreadsheet", () =>
  migratedProject({ "schema.dsm": schema }, sqlite),
);

/** Each starts with three items, or as many as it asks for. */
function test(title, body, items = 3) {
  suite(title, async (ui) => {
    const { db, sql, page } = ui;
    for (const table of ["item_tag", "item", "zone", "tag"]) await sql(`delete from ${table}`);
    await db.zone.insert({ id: 1234, name: "Far" });
    const zones = ["Sunken Crypt", "Ashen Vale", "Motörhead Pit", "Twin", "Twin"];
    await db.zone.insertMany(zones.map((name, at) => ({ id: at + 1, name })));
    await db.item.insertMany(
      Array.from({ length: items }, (_, at) => ({
        id: at + 1,
        name: `Item ${at + 1}`,
        price: (at + 1) * 10,
        zoneId: (at % 3) + 1,
        code: "hush",
      })),
    );
    const grid = driveGrid(ui);
    async function column(field) {
      await grid.settle();
      return (await db.item.query().reveal("code").execute()).map((row) => row[field]);
    }
    const folder = process.env.DSM_SCREENSHOTS;
    const picture = (name) => folder && page.screenshot({ path: join(folder, `${name}.png`) });
    const open = (row, heading, route) => grid.open({ table: "Item", ...route }, row, heading);
    await body({ ...ui, ...grid, column, picture, open });
    await grid.settle();
    await page.unrouteAll({ behavior: "wait" });
  });
}

test("a date, an enum and a reference store what was typed", async ({
  open,
  keys,
  column,
  see,
  page,
  picture,
}) => {
  await open(1, "Rarity");
  await keys("leg <Tab> 2026-12-24 <Tab> ashen <Space> vale <Enter>");
  await keys("e <Tab> 12/24/2026 <Tab> Twin <Enter> Epic <Tab> 03/04/2026 <Tab>");
  assert.equal(await column("released"), ["2026-12-24", "2026-12-24", "2026-03-04"]);
  assert.equal(await column("rarity"), ["legendary", "common", "epic"]);
  assert.equal(await column("zoneId"), [2, 2, 3]);
  await see("Item 2: Rarity “e” could be Epic or Elder.");
  await see("Item 2: Zone “Twin” could be any of 2 rows of Zone (4, 5)");
  await keys("Twin");
  await page.getByRole("option", { name: "Twin 5" }).waitFor();
  await picture("grid-choices");
  await keys("<Alt+ArrowDown> <ArrowDown> <Enter>");
  assert.equal(await column("zoneId"), [2, 2, 5]);
});

test("no key is lost or misplaced while no response comes", async ({
  open,
  hold,
  keys,
  column,
}) => {
  await open(1, "Price");
  await hold();
  await keys("101 <Enter> <ArrowDown> 102 <Enter> <ArrowDown> 103 <Enter> 55 <Tab> 66 <Tab>");
  assert.equal(await column("price"), [101, 20, 102, 40, 103, 55]);
  assert.is((await column("weight"))[5], "66.00");
  await open(1, "Price");
  await hold();
  await keys("201 <Enter> 202 <Enter> 203 <Enter> 1 <ArrowDown> 2 <ArrowDown> 3 <Enter>");
  assert.equal(await column("price"), [201, 202, 203, 1, 2, 3]);
}, 6);

test("rows keep their places while the sorted column is edited", async ({ open, keys, column }) => {
  await open(1, "Price", { sort: '{"field":"price","descending":false}' });
  await keys("99 <Enter> <Control+z> <Control+y> 98 <Enter> <Control+z> <Control+y> 97 <Enter>");
  assert.equal(await column("price"), [99, 98, 97]);
});

test("a paste fills cells, adds rows, and is undone and redone as one", async ({
  open,
  paste,
  keys,
  column,
  see,
}) => {
  await open(1, "Price");
  await paste("1\n2\n3\n");
  await keys("<ArrowDown> <ArrowDown> <ArrowLeft>");
  await paste('"Two\nlines"\t$1,200\r\n"Big" Al\t5\r\n');
  await see("Pasted 4 cells, adding 1 row.");
  const names = ["Item 1", "Item 2", "Two\nlines", '"Big" Al'];
  assert.equal([await column("name"), await column("price")], [names, [1, 2, 1200, 5]]);
  await keys("<Control+z> <Control+z>");
  assert.equal(await column("price"), [10, 20, 30]);
  await keys("<Control+y> <Control+y>");
  assert.equal(await column("name"), names);
});

test("a paste with bad cells stores nothing, and marks each", async ({
  open,
  paste,
  column,
  page,
  see,
  picture,
}) => {
  await open(1, "Name");
  await paste("Axe\t1\t1.234\nItem 3\t2\t2\nBow\tmany\t3\nCap\t1.5\t4");
  await see("4 cells to correct");
  await see("New row: Price “1.5” must be a whole number.");
  assert.equal(await page.locator("td[aria-invalid]").allInnerTexts(), [
    "1.234",
    "Item 3",
    "many",
    "1.5",
  ]);
  assert.equal(await column("price"), [10, 20, 30]);
  await picture("grid-refused");
  await assertAccessible(page);
});

test("typing and pasting go on past the end of a page", async ({
  open,
  paste,
  keys,
  column,
  see,
}) => {
  await open(50, "Price");
  await paste("1\n2\n3");
  assert.equal((await column("price")).slice(48), [490, 1, 2, 3, 530]);
  await keys("7 <Enter> 8 <Enter>");
  assert.equal((await column("price")).slice(48), [490, 7, 8, 3, 530]);
  await see("51–53 of 53");
}, 53);

test("the blank row keeps what is typed until the row is whole", async ({
  open,
  keys,
  column,
  see,
}) => {
  await open(4, "Price");
  await keys("7 <ArrowLeft>");
  await see("New row: Name is required.");
  await keys("Cap <Enter> Hat <Enter>");
  assert.equal((await column("name")).slice(3), ["Cap", "Hat"]);
  assert.equal((await column("price")).slice(3), [7, 0]);
});

test("a copy has long text in full and no secret, and no range takes a secret", async (ui) => {
  const { open, keys, column, clipboard, db } = ui;
  const long = "=x".repeat(200);
  await db.item.update(1, { note: long, code: "first" });
  await open(1, "Zone");
  await keys("<Shift+End> <Control+c> <ArrowDown> <Control+v> <ArrowDown> <Shift+End> <Control+d>");
  assert.equal(
    [await column("note"), await column("zoneId")],
    [
      [long, long, long],
      [1, 1, 1],
    ],
  );
  assert.is(await clipboard(), `Sunken Crypt\t'${long}\t••••••••`);
  await keys("<Delete> <End> x <Enter>");
  assert.equal(await column("note"), [long, long, null]);
  assert.equal(await column("code"), ["first", "hush", "hush"]);
});

test("a cell that someone else changed meanwhile is not overwritten", async ({
  open,
  keys,
  column,
  see,
  db,
}) => {
  await open(1, "Price");
  await keys("5");
  await db.item.update(1, { price: 77 });
  await keys("<Enter>");
  await see("someone else has changed this row");
  assert.equal(await column("price"), [77, 20, 30]);
});

test("sums a range, and changes a range or all filtered rows by a part", async (ui) => {
  const { open, keys, column, see, button, dialog, field, picture, page } = ui;
  await open(1, "Price");
  await keys("<Control+Shift+ArrowDown>");
  await see("Count 3 · Sum 60 · Mean 20");
  await keys("+15% <Control+Enter>");
  assert.equal(await column("price"), [12, 23, 35]);
  await page.emulateMedia({ colorScheme: "dark" });
  await picture("grid-range");
  await page.emulateMedia({ colorScheme: "light" });
  await open(1, "Price", { filters: '[{"field":"price","operator":"above","value":20}]' });
  await button("Change rows").click();
  await see("Change 2 rows of Item");
  await field("Field", dialog).selectOption("Price");
  await field("New value", dialog).fill("*2");
  await picture("grid-change");
  await button("Change", dialog).click();
  await see("Changed 2 rows.");
  assert.equal(await column("price"), [12, 46, 70]);
});

test("imports references by title, and undoes the import", async ({
  open,
  button,
  importFile,
  see,
  column,
}) => {
  await open(1, "Name");
  await button("Import").click();
  await importFile("a.csv", "Name,Zone\nAxe,Twin\nBow,Nowhere\n");
  await see('"Twin" could be any of 2 rows of Zone');
  await see('"Nowhere" is not the title of any row of Zone');
  await importFile("a.csv", 'Name,Zone\nAxe,Sunken Crypt\nBow,"1,234"\n');
  await see("Imported 2 rows.");
  assert.equal(await column("zoneId"), [1, 2, 3, 1, 1234]);
  await button("Undo last edit").click();
  await see("Undone: Imported 2 rows.");
  assert.equal(await column("zoneId"), [1, 2, 3]);
});

test("sorts a reference by title, and finds words whatever their accents", async ({
  open,
  page,
  see,
}) => {
  const zones = () => page.locator(".grid .reference").allInnerTexts();
  await open(1, "Name", { sort: '{"field":"zoneId","descending":false}' });
  assert.equal(await zones(), ["Ashen Vale", "Motörhead Pit", "Sunken Crypt"]);
  for (const search of ["motorhead", "MOTÖRHEAD", "mótorhead"]) {
    await open(1, "Name", { search });
    await see("1–1 of 1");
    assert.equal(await zones(), ["Motörhead Pit"]);
  }
});

test("a duplicate keeps its links, and a delete names its rows and is redone", async (ui) => {
  const { open, keys, field, save, db, see, button, dialog, column } = ui;
  const links = async () => (await db.itemTag.findAll()).map(({ tagId }) => tagId);
  await db.tag.insert({ id: 9, name: "sharp" });
  await db.itemTag.insert({ itemId: 1, tagId: 9 });
  await open(1, "Name", { copy: "[1]" });
  await field("Name").fill("Copy");
  await save("Add");
  assert.equal(await links(), [9, 9]);
  await (await ui.cell(1, "Name")).click();
  await keys("<Space>");
  await see("1 row selected");
  await keys("<Delete>");
  await see("Item 1", dialog);
  await button("Delete", dialog).click();
  await see("Deleted 1 row.");
  await keys("<Control+z> <Control+z>");
  assert.equal([await column("id"), await links()], [[1, 2, 3], [9]]);
  await keys("<Control+y> <Control+y>");
  assert.equal([await column("name"), await links()], [["Item 2", "Item 3", "Copy"], [9]]);
});

test("columns are hidden, moved, sized and remembered, and the title stays in sight", async (ui) => {
  const { open, button, dialog, field, page, paste, column, cell, picture } = ui;
  await open(1, "Name");
  await button("Columns").click();
  await field("Show Weight", dialog).uncheck();
  await button("Move Rarity earlier", dialog).click();
  await button("Move Rarity earlier", dialog).click();
  await field("Width of Note", dialog).fill("900");
  await picture("grid-columns");
  await button("Apply", dialog).click();
  await open(1, "Rarity");
  await paste("epic\t3\t2026-01-02");
  assert.equal([(await column("price"))[0], (await column("released"))[0]], [3, "2026-01-02"]);
  await (await cell(1, "Code")).click();
  const [title, edge] = [
    await (await cell(1, "Name")).boundingBox(),
    await page.locator(".scroller").boundingBox(),
  ];
  assert.ok(
    title.x > edge.x && (await page.locator(".scroller").evaluate((box) => box.scrollLeft)) > 200,
  );
  await picture("grid-frozen");
  await page.evaluate("localStorage.clear()");
});

test("an empty table takes a paste", async ({ open, paste, column, picture }) => {
  await open(1, "Name");
  await picture("grid-empty");
  await paste("Axe\nBow");
  assert.equal(await column("name"), ["Axe", "Bow"]);
}, 0);

test("keys for a row that has gone by their turn land in no other", async (ui) => {
  const { open, hold, keys, column, cell, see, db } = ui;
  await open(1, "Name");
  await hold();
  await keys("<ArrowDown> <Control+d>");
  await (await cell(3, "Name")).click();
  await keys("Cap <Enter>");
  await db.item.delete(3);
  assert.equal(await column("name"), ["Item 1", "Item 2", "Item 4"]);
  await see("the row that you clicked is no longer here");
}, 4);

suite.run();
