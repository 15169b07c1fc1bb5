// The packaged extension in a real VS Code. The steps build on each other.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { commandPath, until } from "../support/command.js";
import { firstMigration, shop } from "../support/ide.js";
import { scratchFolder, writeFiles } from "../support/scratch.js";
import { codeServer, openWorkbench } from "./workbench.js";

const test = suite("VS Code");
const folder = join(scratchFolder(), "shop");
const read = (path) =>
  existsSync(join(folder, path)) ? readFileSync(join(folder, path), "utf8") : "";
const recorded = (ending) =>
  readdirSync(join(folder, "migrations")).find((name) => name.endsWith(ending));
let code;
let page;
let failed;

function step(title, body) {
  (codeServer ? test : test.skip)(title, async () => {
    // Each would wait a minute in vain, and the suite would be killed before it said why.
    if (failed) assert.unreachable(`It builds on "${failed}", which failed.`);
    try {
      await body();
    } catch (error) {
      failed = title;
      await code.screenshot(`failed ${title}`);
      throw error;
    }
  });
}

test.before(async () => {
  if (!codeServer) return;
  const command = await commandPath();
  const bin = relative(join(folder, "node_modules/dsmc"), command);
  writeFiles(folder, {
    ...shop,
    ...firstMigration(shop),
    "package.json": '{ "type": "module" }',
    "node_modules/dsmc/package.json": JSON.stringify({ name: "dsmc", bin: { dsmc: bin } }),
  });
  code = await openWorkbench(folder, { "datasmith.compileOnSave": true });
  page = code.page;
});
test.after(() => code?.close());

const word = (text) =>
  page.locator(".view-line > span > span", { hasText: new RegExp(`^\\s*${text}\\s*$`) }).first();
const colorOf = (text) =>
  word(text).evaluate((span) => span.ownerDocument.defaultView.getComputedStyle(span).color);

step("keywords, types and SQL have their own colours", async () => {
  await code.openFile("orders.dsm");
  const colors = await Promise.all(["model", "Order", "@references", "'paid'"].map(colorOf));
  assert.is(new Set(colors).size, 4);
  // Only the server can tell that this is an enum member.
  await until(
    async () => (await colorOf("shipped")) !== (await colorOf("placedAt")),
    "semantic colours",
  );
});

step("compiling needs trust", async () => {
  await code.command("DataSmith: Compile");
  await page.getByText("Trust the workspace first").first().waitFor();
  assert.not.ok(existsSync(join(folder, "generated")));
  await code.command("Workspaces: Manage Workspace Trust");
  await page
    .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
    .first()
    .click();
  await page.locator(".workspace-trust-editor", { hasText: "You trust this folder" }).waitFor();
  await code.command("Notifications: Clear All Notifications");
  await code.command("View: Close All Editors");
  await code.openFile("orders.dsm");
  await code.command("DataSmith: Compile");
  await until(() => read("generated/index.ts"), "the generated code");
});

step("an error appears, a completion mends it, and it clears", async () => {
  await code.goTo(16, 26);
  await page.keyboard.type(" and c.em");
  await page.locator(".squiggly-error").waitFor();
  await page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "email" }).waitFor();
  await code.screenshot("completion");
  await page.keyboard.press("Enter");
  await page.keyboard.type(" <> ''");
  await page.locator(".squiggly-error").waitFor({ state: "detached" });
  await page.locator(".view-line", { hasText: /c\.email\s<>\s''/ }).waitFor();
});

step("a hover shows the type and the SQL", async () => {
  await code.goTo(16, 35);
  await code.command("Show or Focus Hover");
  await page.locator(".monaco-hover", { hasText: /Where receipts go[^]*TEXT/ }).waitFor();
  await code.screenshot("hover");
  await page.keyboard.press("Escape");
});

step("a rename changes two files, and saving compiles", async () => {
  await code.goTo(12, 25);
  await page.keyboard.press("F2");
  await page.locator(".rename-input:focus").fill("cost");
  await page.keyboard.press("Enter");
  await word("cost").waitFor();
  await code.command("File: Save All Files");
  await until(() => read("shop.dsm").includes("cost:    decimal(10, 2) @was(price)"), "the rename");
  assert.match(read("orders.dsm"), "sum(l.cost)");
  await until(() => read("generated/models/order-line.ts").includes("cost"), "a compile");
});

step("formatting", async () => {
  await code.openFile("shop.dsm");
  await code.command("Format Document");
  await page.locator(".tab.active.dirty").waitFor();
  await page.keyboard.press("Control+S");
  await until(() => read("shop.dsm").includes("cost:     decimal"), "the formatted file");
});

step("a new migration", async () => {
  await code.command("DataSmith: New Migration");
  await page.getByPlaceholder("add_guilds").fill("rename_price");
  await page.keyboard.press("Enter");
  await until(() => recorded("rename_price"), "the migration");
  assert.match(
    read(`migrations/${recorded("rename_price")}/postgres.up.sql`),
    'RENAME COLUMN "price" TO "cost"',
  );
  await code.command("View: Toggle Panel Visibility");
});

step("a model's SQL, and the diagram", async () => {
  await code.openFile("shop.dsm");
  await code.goTo(15, 3);
  await code.command("DataSmith: Show a Model's SQL");
  await page
    .locator(".view-line", { hasText: /CREATE\sTABLE\s"customer"/ })
    .first()
    .waitFor();
  await code.screenshot("sql");
  await code.command("DataSmith: Show the Diagram");
  const diagram = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await diagram.locator('[data-name="OrderLine"]', { hasText: "cost" }).waitFor();
  await code.screenshot("diagram");
});

step("the data editor opens in the browser", async () => {
  const opened = page.context().waitForEvent("page");
  await code.command("DataSmith: Open the Data Editor");
  const editor = await opened;
  // code-server turns a local address into one of its proxy, which is off, and drops the token.
  await editor.waitForURL(/\/proxy\/\d+/);
  const [, port] = /\/proxy\/(\d+)/.exec(editor.url());
  await editor.close();
  assert.match(await (await fetch(`http://127.0.0.1:${port}/`)).text(), "dsmc editor");
});

step("a migration that destroys data is recorded only after a question", async () => {
  await code.openFile("orders.dsm");
  await code.goTo(8, 3);
  await code.command("Delete Line");
  await page.locator(".squiggly-warning").waitFor();
  await code.command("DataSmith: New Migration");
  await page.getByPlaceholder("add_guilds").fill("forget_deletions");
  await page.keyboard.press("Enter");
  const dialog = page.locator(".monaco-dialog-box", { hasText: "deletedAt" });
  await dialog.getByText("Record It").click();
  await until(() => recorded("forget_deletions"), "the migration");
  await page.locator(".squiggly-warning").waitFor({ state: "detached" });
});

test.run();
