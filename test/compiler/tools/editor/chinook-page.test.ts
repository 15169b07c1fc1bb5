import { readFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { sqlite } from "../../../support/backends.js";
import { assertAccessible } from "../../../support/browser.js";
import { hasChinook, loadChinook, openOriginalChinook } from "../../../support/chinook.js";
import { fixtureFiles } from "../../../support/project.js";
import { driveGrid, pageSuite } from "./page-driver.js";
import { migratedProject } from "./support.js";

async function chinook() {
  const project = await migratedProject(fixtureFiles("chinook"), sqlite);
  await loadChinook(project.db, openOriginalChinook());
  return project;
}

const test = pageSuite("the editor on Chinook", chinook, hasChinook);

test("lists models with counts, and pages and sorts on the server", async ({
  page,
  go,
  see,
  button,
  cell,
}) => {
  await go({ table: "Track" });
  await page.getByRole("link", { name: "Track 3,503", exact: true }).waitFor();
  await see("1–50 of 3,503");
  assert.is(await (await cell(2, "Album")).innerText(), "Balls to the Wall");
  await button("Next page").click();
  await see("51", await cell(1, "ID"));
  await button("Last page").click();
  await see("3,501–3,503 of 3,503");
  await button("Previous page").click();
  await see("3451", await cell(1, "ID"));
  await page.getByRole("columnheader", { name: "Milliseconds" }).click();
  await see("1071", await cell(1, "Milliseconds"));
  await page.getByRole("columnheader", { name: "Milliseconds" }).click();
  await see("5286953", await cell(1, "Milliseconds"));
});

test("searches, and filters by a value and by a picked row", async (ui) => {
  const { page, go, see, button, dialog, field, pick, sql } = ui;
  await go({ table: "Track" });
  await page.getByRole("searchbox", { name: "Search Track" }).fill("100%");
  await see("1–1 of 1");
  await see("100% HardCore");
  await page.getByRole("searchbox", { name: "Search Track" }).fill("no such track");
  await page.getByRole("link", { name: "Clear the search and filters" }).click();
  await button("Filter").click();
  await field("Field", dialog).selectOption("Genre");
  await pick("Value", "jaz", "Jazz", dialog);
  await button("Add filter").click();
  await see("Genre is Jazz");
  await button("Filter").click();
  await field("Field", dialog).selectOption("Milliseconds");
  await field("Condition", dialog).selectOption("is above");
  await field("Value", dialog).fill("600000");
  await assertAccessible(page);
  await button("Add filter").click();
  const [{ n }] = await sql(
    "select count(*) n from track where genre_id = 2 and milliseconds > 600000",
  );
  await see(`1–${n} of ${n}`);
  await assertAccessible(page);
});

test("edits cells by keyboard, keeps a bad value beside its error, and undoes", async (ui) => {
  const { page, go, see, cell, sql } = ui;
  const track = async () => (await sql("select * from track where id = 2"))[0];
  const before = await track();
  const { settle: saved } = driveGrid(ui);
  await go({ table: "Track" });
  await see("1–50 of 3,503");
  await (await cell(1, "ID")).click();
  for (const key of ["ArrowDown", "ArrowRight", "Enter", "Control+a"])
    await page.keyboard.press(key);
  await page.keyboard.type("Walls");
  await page.keyboard.press("Enter");
  await saved();
  assert.equal(await track(), { ...before, name: "Walls" });

  for (const key of ["ArrowUp", "End"]) await page.keyboard.press(key);
  await page.keyboard.type("1.999");
  await page.keyboard.press("Enter");
  await see("Walls: Unit price “1.999” must have at most 2 decimals.");
  for (const key of ["ArrowUp", "F2"]) await page.keyboard.press(key);
  assert.is(await page.getByRole("textbox", { name: "Unit price" }).inputValue(), "1.999");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Enter");
  await saved();
  assert.is((await track()).unit_price, 1.99);
  await page.keyboard.press("Control+z");
  await see("Undone: Changed Unit price of Walls.");
  assert.is(await page.getByRole("searchbox").inputValue(), "");
  assert.equal(await track(), { ...before, name: "Walls" });
});

test("edits one cell after another, before the page has been read again", async ({
  page,
  go,
  see,
  cell,
  sql,
}) => {
  await go({ table: "Customer" });
  await see("1–50 of 59");
  await page.route(/api\/page/, () => {});
  await (await cell(1, "First name")).click();
  for (const [heading, text] of [
    ["First name", "A"],
    ["Last name", "B"],
  ]) {
    await page.keyboard.press(text);
    await page.getByRole("textbox", { name: heading }).press("Tab");
    await (await cell(1, heading)).getByText(text, { exact: true }).waitFor();
  }
  await page.locator(".grid[aria-busy=false]").waitFor();
  await page.unrouteAll();
  assert.equal(await sql("select first_name, last_name from customer where id = 1"), [
    { first_name: "A", last_name: "B" },
  ]);
});

test("adds a row with a picked reference, and duplicates and deletes several", async (ui) => {
  const { page, go, see, button, field, pick, save, form, dialog, sql } = ui;
  const added = () => sql("select title, artist_id from album where id > 347");
  await go({ table: "Album", search: "Unplugged in" });
  await page.getByRole("link", { name: "Add row" }).click();
  await button("Add", form).click();
  await see("Is required.", form);
  await field("Title").fill("Unplugged in Oslo");
  await pick("Artist", "aerosm", "Aerosmith");
  await save("Add");
  await see("1–1 of 1");
  await field("Select Unplugged in Oslo", page).check();
  await button("Duplicate").click();
  await save("Add");
  await see("1–2 of 2");
  await field("Select every row on this page", page).check();
  await button("Duplicate").click();
  await see("1–4 of 4");
  assert.equal(await added(), Array(4).fill({ title: "Unplugged in Oslo", artist_id: 3 }));

  await field("Select every row on this page", page).check();
  await button("Delete").click();
  await see("No other row is affected.", dialog);
  await button("Delete", dialog).click();
  await see("No rows match");
  assert.equal(await added(), []);
});

test("says what keeps a row from being deleted, and follows links to related rows", async (ui) => {
  const { page, go, see, button, form, dialog } = ui;
  await go({ table: "Artist", row: "[1]" });
  await button("Delete", form).click();
  await see("2 rows of Album refer to it as Artist", dialog);
  assert.ok(await button("Delete", dialog).isDisabled());
  await assertAccessible(page);
  await button("Cancel", dialog).click();
  await form.getByRole("link", { name: "Albums 2" }).click();
  await see("Artist is AC/DC");
  await button("Open Let There Be Rock").click();
  await form.getByRole("link", { name: "Go to Artist" }).click();
  await form.getByRole("heading", { name: "AC/DC" }).waitFor();
});

test("edits many-to-many links", async ({ page, go, see, button, pick, sql }) => {
  await go({ table: "Playlist", row: "[18]" });
  await pick("Link to Tracks", "fast as a shark", "Fast As a Shark");
  await button("Unlink Fast As a Shark").waitFor();
  await button("Unlink Now's The Time").click();
  await see("Unlinked Now's The Time.");
  assert.equal(await sql("select track_id from playlist_track where playlist_id = 18"), [
    { track_id: 3 },
  ]);
  await page.emulateMedia({ colorScheme: "dark" });
  await assertAccessible(page);
  await page.emulateMedia({ colorScheme: "light" });
});

test("imports all of a file or none, settles an ambiguous date, and exports", async (ui) => {
  const { page, go, see, button, field, dialog, importFile, sql } = ui;
  const hired = () => sql("select last_name, hire_date, reports_to from employee where id > 8");
  const csv = (boss) =>
    Buffer.from(
      `New staff\r\n\r\nLAST NAME;First name;Hire date;Reports to\r\nMüller;Zoë;03/04/2026;${boss}\r\nLee;Kim;;1\r\n`,
      "latin1",
    );
  await go({ table: "Employee" });
  await button("Import").click();
  await importFile("staff.csv", csv(99));
  await dialog
    .getByRole("row", { name: /4 hireDate "03\/04\/2026" could have the day or the month first/ })
    .waitFor();
  await assertAccessible(page);
  await field("Dates", dialog).selectOption("dmy");
  await importFile("staff.csv", csv(99));
  await dialog
    .getByRole("row", { name: "4 reportsTo refers to a row that does not exist" })
    .waitFor();
  assert.equal(await hired(), []);
  await importFile("staff.csv", csv(2));
  await see("1–10 of 10");
  assert.equal(await hired(), [
    { last_name: "Müller", hire_date: "2026-04-03", reports_to: 2 },
    { last_name: "Lee", hire_date: null, reports_to: 1 },
  ]);

  await go({ table: "Genre", search: "metal" });
  await button("Export").click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    dialog.getByRole("link", { name: "Download" }).click(),
  ]);
  assert.is(download.suggestedFilename(), "Genre.csv");
  assert.is(
    readFileSync(await download.path(), "utf8"),
    "\ufeffid,name\r\n3,Metal\r\n13,Heavy Metal\r\n",
  );
});

test("draws the schema, and works in a narrow window", async ({ page, go, see, button, field }) => {
  await go({ diagram: "true" });
  await page.locator(".diagram").getByRole("link", { name: "Invoice", exact: true }).click();
  await see("1–50 of 412");
  await page.setViewportSize({ width: 360, height: 700 });
  await button("Show the menu").click();
  await page.getByRole("link", { name: "Genre 25" }).click();
  await button("Open Jazz").click();
  assert.is(await field("Name").inputValue(), "Jazz");
  assert.is(await page.evaluate("document.documentElement.scrollWidth"), 360);
  await assertAccessible(page);
});

test.run();
