import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { postgres } from "../../../support/backends.js";
import { assertAccessible } from "../../../support/browser.js";
import { dsmcOk } from "../../../support/command.js";
import { pageSuite } from "./page-driver.js";
import { everything, migratedProject } from "./support.js";

const test = pageSuite("the editor on every type", () => migratedProject(everything, postgres));
const MARKUP = `<img src=x onerror="window.hacked = 1">`;

test("adds a row with every type, and stores each value exactly", async (ui) => {
  const { page, go, see, button, field, form, pick, save, db } = ui;
  await db.shelf.insert({ id: 9007199254740993n });
  await go({ table: "Sample" });
  await page.getByRole("link", { name: "Add the first row" }).click();
  const typed = {
    Text: MARKUP,
    Short: "too long",
    Int: "-2147483648",
    Long: "9007199254740991",
    Bigint: "9223372036854775808",
    Float: "1e-7",
    UUID: "0198C0DE-0000-7000-8000-00000000ABCD",
    Narrow: "0.1",
    Wide: "1234567890123456789012345678.0123456789",
    Datetime: "2026-01-31T05:30:15",
    Date: "2026-03-29",
    Time: "02:30:05",
    JSON: '{"__proto__": [1, null]}',
    Stats: '{"rarity": "mythic", "big": "9007199254740993"}',
  };
  await button("Show as JSON: Stats").click();
  for (const [label, text] of Object.entries(typed)) await field(label).fill(text);
  await pick("Shelf", "9007199254740993", "Shelf 9007199254740993");
  await field("Bool").selectOption("No");
  await field("Rarity").selectOption("Epic");
  await field("Caseless").fill("x");
  await field("Caseless").fill("");
  await field("Bytes").setInputFiles({ name: "a", mimeType: "a/b", buffer: Buffer.from([0, 255]) });
  const lists = { Texts: "a,b", Bigints: "-9223372036854775808", Dates: "0001-01-01" };
  for (const [label, text] of Object.entries(lists)) {
    await button(`Add item to ${label}`).click();
    await field(`${label}, item 1`).fill(text);
  }
  await button("Add item to Ints").click();
  await button("Remove Ints, item 1").click();
  await button("Add", form).click();
  await see("Must have at most 5 characters.");
  await see("Must fit in 64 bits.");
  await see("Rarity must be one of common, rare, epic.");
  await assertAccessible(page);
  await field("Short").fill("short");
  await field("Bigint").fill("9223372036854775807");
  await field("Stats").fill(typed.Stats.replace("mythic", "epic"));
  await save("Add");

  const [{ stats, json, ...row }] = await db.sample.findAll();
  assert.equal(Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)), {
    id: 1,
    shelfId: 9007199254740993n,
    text: MARKUP,
    short: "short",
    caseless: "",
    int: -2147483648,
    long: 9007199254740991,
    bigint: 9223372036854775807n,
    float: 1e-7,
    bool: false,
    uuid: typed.UUID.toLowerCase(),
    bytes: new Uint8Array([0, 255]),
    narrow: "0.1000",
    wide: typed.Wide,
    datetime: new Date("2026-01-31T00:00:15Z"),
    date: "2026-03-29",
    time: "02:30:05",
    rarity: "epic",
    texts: ["a,b"],
    ints: [],
    bigints: [-9223372036854775808n],
    dates: ["0001-01-01"],
  });
  assert.is(JSON.stringify(json), '{"__proto__":[1,null]}');
  assert.equal([stats.level, stats.rarity, stats.big], [1, "epic", 9007199254740993n]);
});

test("shows stored text as text, and saves only what was changed", async (ui) => {
  const { page, go, see, button, field, save, cell, db } = ui;
  const before = await db.sample.update(1, { time: "01:02:03.456789", native: "a\r\nb" });
  await go({ table: "Sample", search: "onerror" });
  await see(MARKUP, await cell(1, "Text"));
  await see("01:02:03.456789");
  assert.is(await (await cell(1, "Datetime")).innerText(), "2026-01-31 05:30:15");
  assert.equal(
    [await (await cell(1, "Caseless")).innerText(), await (await cell(1, "Millis")).innerText()],
    ["empty", "null"],
  );
  await button(`Open ${MARKUP}`).click();
  await field("Int").fill("7");
  await button("Set Caseless to null").click();
  const [request] = await Promise.all([page.waitForRequest(/api\/update/), save()]);
  assert.equal(request.postDataJSON().patch, { caseless: null, int: 7 });
  assert.equal(await db.sample.findById(1), { ...before, caseless: null, int: 7 });
  assert.is(await page.evaluate("window.hacked ?? document.images.length"), 0);
});

test("refuses a half-typed date instead of storing null", async ({
  page,
  go,
  see,
  field,
  form,
  button,
}) => {
  await go({ table: "Sample", row: "[1]" });
  await field("Millis").focus();
  await page.keyboard.type("12");
  await button("Save", form).click();
  await see("Must be a date and time", form);
  await button("Revert", form).click();
  await button("Close the form").click();
});

test("exports, deletes and imports that row again", async ({
  page,
  go,
  see,
  button,
  dialog,
  field,
  importFile,
  editor,
  db,
}) => {
  const before = await db.sample.findAll();
  const file = await fetch(
    editor.addressOf("/export", { format: "csv", selection: '{"table":"Sample"}' }),
  );
  const content = await file.arrayBuffer();
  await go({ table: "Sample" });
  await field("Select every row on this page", page).check();
  await button("Delete").click();
  await button("Delete", dialog).click();
  await see("No rows yet");
  assert.is(await db.sample.count(), 0);
  await button("Import").click();
  await importFile("Sample.csv", content);
  await see("Imported 1 row.");
  assert.equal(await db.sample.findAll(), before);
});

test("edits an embedded group, shows the database's objections, and notices another's change", async (ui) => {
  const { go, see, button, field, form, save, db } = ui;
  await db.player.insertMany([
    { name: "Ada", email: "ada@a.example" },
    { name: "Bo", email: "bo@a.example" },
  ]);
  await go({ table: "Player", row: "[1]" });
  await field("Home").check();
  await field("Street").fill("High Street");
  await field("City").fill("Leeds");
  await field("Email").fill("bo@a.example");
  await button("Save", form).click();
  await see("Is already used by another row.", form);
  assert.is(await field("City").inputValue(), "Leeds");
  await field("Email").fill("ada@b.example");
  await db.player.update(1, { score: 42 });
  await button("Save", form).click();
  await see(/Score is now\s*42/, form);
  assert.is((await db.player.findById(1)).home, null);
  await save("Save my changes anyway");
  const { email, score, home } = await db.player.findById(1);
  assert.equal(
    [email, score, home],
    ["ada@b.example", 42, { street: "High Street", city: "Leeds", zip: null, pin: null }],
  );
});

test("says what will cascade, and restores deleted rows", async (ui) => {
  const { page, go, see, button, form, dialog, db } = ui;
  await db.project.insert({ slug: "apollo" });
  await db.task.insertMany([
    { title: "a", projectId: 1 },
    { title: "b", projectId: 1, parentId: 1 },
  ]);
  await go({ table: "Project", row: "[1]" });
  await button("Delete", form).click();
  await see("2 rows of Task will be deleted", dialog);
  await button("Delete", dialog).click();
  await see("No rows yet");
  assert.is(await db.task.count(), 0);
  await button("Deleted rows").click();
  await page.getByLabel("Select apollo").check();
  await button("Restore").click();
  await see("No deleted rows");
  assert.is(await db.task.count(), 2);
});

test("masks an encrypted field until it is asked for", async ({
  page,
  go,
  see,
  button,
  field,
  save,
  db,
}) => {
  await db.secret.insert({ token: "hunter2" });
  await go({ table: "Secret", row: "[1]" });
  await see("••••••••", page.getByRole("grid"));
  assert.not.match(await page.content(), "hunter2");
  await button("Reveal Token").click();
  assert.is(await field("Token").inputValue(), "hunter2");
  await field("Token").fill("hunter3");
  await save();
  assert.is((await db.secret.findById(1)).token, "hunter3");
});

test("has a settings page, views and queries, and follows another program's writes", async (ui) => {
  const { page, go, see, button, field, db } = ui;
  await go({ table: "Settings" });
  await field("Volume", page).fill("0.25");
  await button("Save").click();
  await see("Saved Settings.");
  assert.is((await db.settings.get()).volume, 0.25);

  await go({ table: "MemoLength" });
  await see("No rows yet");
  await db.memo.insert({ subject: "Dragons" });
  await see("Dragons", page.getByRole("grid"));
  assert.is(await page.getByRole("grid").getAttribute("aria-readonly"), "true");
  assert.is(await page.getByRole("link", { name: "Add row" }).count(), 0);

  await go({ query: "memosLike" });
  await field("Part", page).fill("rag");
  await button("Run").click();
  await see("Dragons", page.getByRole("region", { name: "Result" }));
  await assertAccessible(page);
});

test("follows the schema through an error and an owed migration, and keeps what was typed", async (ui) => {
  const { page, go, see, field, folder, url, confirms } = ui;
  const path = join(folder, "editor.dsm");
  const text = readFileSync(path, "utf8");
  await go({ table: "Memo", row: "[1]" });
  await field("Heading").fill("Half typed");
  appendFileSync(path, "model Quest { id: itn @id }");
  await see("The schema has 1 error");
  await see(/editor\.dsm:\d+/);
  writeFileSync(path, `${text}model Quest { id: int @id }`);
  await see("A migration is owed");
  await dsmcOk(folder, "migrate", "new", "quests");
  await see("The database does not match the schema");
  await dsmcOk(folder, "migrate", "up", "--url", url);
  await page.getByRole("link", { name: "Quest 0" }).waitFor();
  assert.is(await field("Heading").inputValue(), "Half typed");
  await page.getByRole("link", { name: "Quest 0" }).click();
  await see("No rows yet");
  assert.equal(confirms, ["Discard the changes that you have not saved?"]);
});

test.run();
