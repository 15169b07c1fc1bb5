import { suite } from "uvu";
import * as assert from "uvu/assert";
import { chromiumPath, launchBrowser, openPage } from "../../../support/browser.js";
import { startEditor } from "./support.js";

/** The editor's page, by the names and roles that a person sees. */
export function drive(page, editor) {
  const form = page.getByRole("region", { name: "Row form" });
  const dialog = page.getByRole("dialog");
  const exact = true;
  return {
    form,
    dialog,
    go: (route) => page.goto(`${editor.address}#${new URLSearchParams(route)}`),
    button: (name, within = page) => within.getByRole("button", { name, exact }),
    field: (name, within = form) => within.getByLabel(name, { exact }),
    see: (text, within = page) => within.getByText(text).first().waitFor(),
    /** `row` counts from 1. */
    async cell(row, heading) {
      const header = page.getByRole("columnheader", { name: heading, exact });
      const column = await header.evaluate((cell) => cell.cellIndex);
      return page.locator(`.grid tbody tr:nth-child(${row}) td:nth-child(${column + 1})`);
    },
    async pick(label, search, title, within = form) {
      await within.getByRole("combobox", { name: label, exact }).fill(search);
      await within
        .locator("[aria-busy=false]")
        .getByRole("option", { name: title })
        .first()
        .click();
    },
    async save(name = "Save") {
      await form.getByRole("button", { name, exact }).click();
      await form.waitFor({ state: "detached" });
    },
    async importFile(name, content) {
      await dialog
        .getByLabel("File to import")
        .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
      await dialog.getByRole("button", { name: "Import", exact }).click();
    },
  };
}

/** A suite whose tests share one project, one editor and one page, and leave no fault in it. */
export function pageSuite(name, makeProject, available = true) {
  const test = suite(name);
  if (!available || !chromiumPath)
    return Object.assign((...args) => test.skip(...args), { run: test.run });
  const shared = {};
  test.before(async () => {
    // Each is noted as it starts, so that it is stopped even where the next one fails.
    const project = await makeProject();
    Object.assign(shared, project);
    const editor = (shared.editor = await startEditor(project));
    const page = await openPage((shared.browser = await launchBrowser()));
    page.on("dialog", (question) => (shared.confirms.push(question.message()), question.accept()));
    Object.assign(shared, drive(page, editor), { page, confirms: [] });
  });
  test.after(async () => {
    await shared.browser?.close();
    await shared.editor?.stop();
    await shared.db?.close();
  });
  const add = (title, body) =>
    test(title, async () => {
      await body(shared).catch(async (error) => {
        const shown = await shared.page.locator("body").innerText();
        error.message += `\nAt ${shared.page.url()} the page says: ${shown.replace(/\s+/g, " ").slice(0, 1500)}`;
        throw error;
      });
      assert.equal(shared.page.faults.splice(0), []);
    });
  return Object.assign(add, { run: test.run });
}

/** The grid by keyboard and clipboard, with responses that come only when they are let through. */
export function driveGrid({ page, go, cell }) {
  const held = [];
  let isHolding = false;
  const release = (count = Infinity) => held.splice(0, count).forEach((resume) => resume());
  const saved = () => page.locator(".grid[aria-busy=false]").waitFor();
  return {
    release,
    async open(route, row, heading) {
      await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
      await page.goto("about:blank");
      await go(route);
      await saved();
      await (await cell(row, heading)).click();
    },
    /** `<Enter>` is a key, and anything else is typed. */
    async keys(...parts) {
      for (const part of parts.flatMap((each) => each.split(" "))) {
        if (/^<.+>$/.test(part)) await page.keyboard.press(part.slice(1, -1));
        else await page.keyboard.type(part);
      }
    },
    async paste(text) {
      await page.evaluate((each) => navigator.clipboard.writeText(each), text);
      await page.keyboard.press("Control+v");
    },
    clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
    async hold() {
      isHolding = true;
      await page.unrouteAll({ behavior: "wait" });
      await page.route(/api\/(write|undo|page)\?/, async (route) => {
        // The page may have gone on to the next test meanwhile.
        const response = await route.fetch({ timeout: 0 }).catch(() => undefined);
        if (isHolding) await new Promise((resume) => held.push(resume));
        if (response) await route.fulfill({ response }).catch(() => {});
      });
    },
    async settle() {
      isHolding = false;
      release();
      await saved();
    },
  };
}
