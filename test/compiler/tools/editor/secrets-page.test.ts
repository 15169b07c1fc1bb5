import * as assert from "uvu/assert";
import { sqlite } from "../../../support/backends.js";
import { assertAccessible } from "../../../support/browser.js";
import { pageSuite } from "./page-driver.js";
import { migratedProject } from "./support.js";

const schema = `model Login {
  id: int @id @auto
  name: string
  hash: string @secret
  token: string? @secret
  admin: bool = false @secret
}`;
const test = pageSuite("the editor on secrets", () =>
  migratedProject({ "schema.dsm": schema }, sqlite),
);

test("a secret's control replaces it without showing it, and a copy keeps it", async (ui) => {
  const { page, go, button, field, save, db } = ui;
  const stored = () => db.login.query().select("name", "hash", "token", "admin").execute();
  const first = { name: "bo", hash: "hush-hash", token: "hush-token", admin: true };
  await db.login.insert({ ...first, name: "al" });
  await go({ table: "Login", row: "[1]" });
  await field("Name").fill("bo");
  assert.is(await field("Hash").getAttribute("placeholder"), "unchanged");
  assert.not.match(await page.content(), "hush");
  await assertAccessible(page);
  await save();
  assert.equal(await stored(), [first]);

  await go({ table: "Login", copy: "[1]" });
  await field("Token").fill("typed");
  await save("Add");
  assert.equal(await stored(), [first, { ...first, token: "typed" }]);

  await go({ table: "Login", row: "[2]" });
  await field("Hash").fill("other");
  await field("Admin").selectOption("No");
  await button("Set Token to null").click();
  await save();
  assert.equal((await stored())[1], { name: "bo", hash: "other", token: null, admin: false });

  await go({ table: "Login", row: "[1]" });
  await button("Reveal Hash").click();
  await button("Reveal Hash").waitFor({ state: "detached" });
  assert.is(await field("Hash").inputValue(), "hush-hash");
});

test.run();
