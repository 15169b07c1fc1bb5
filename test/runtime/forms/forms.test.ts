import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bundleForms } from "../../../compiler/build/browser.js";
import { labelOf } from "../../../compiler/emit/forms/labels.js";
import { FormModel } from "../../../runtime/forms/form-model.js";
import { FormState, toDraft } from "../../../runtime/forms/form-state.js";
import { sampleRow } from "../../support/arbitraries.js";
import { assertAccessible, chromiumPath, launchBrowser, openPage } from "../../support/browser.js";
import { buildProject, fixtureFiles, generateProject } from "../../support/project.js";
import { scratchFolder } from "../../support/scratch.js";

const load = (...path) => import(pathToFileURL(join(...path)).href);
let conformance, library;
const formsLibrary = () =>
  (library ??= ((folder) => bundleForms(folder).then(() => folder))(scratchFolder()));

async function formOf(name) {
  const { output, generated } = await (conformance ??= buildProject(fixtureFiles("conformance")));
  const form = (await load(output, "forms", `${name}.ts`))[`${name}Form`];
  return { form, model: new FormModel(form), generated };
}

test("labels are made from names", () => {
  const names = ["lastSeenAt", "unit_price", "homeURL", "guildId", "IN_PROGRESS", "_"];
  assert.equal(names.map(labelOf), [
    "Last seen at",
    "Unit price",
    "Home URL",
    "Guild ID",
    "In progress",
    "_",
  ]);
});

test("any value comes back unchanged from the text in its control", async () => {
  const { model } = await formOf("sample");
  fc.assert(
    fc.property(sampleRow, (row) => {
      const plain = JSON.parse(JSON.stringify(model.toPlain(row)));
      const columns = model.columnsNamed(Object.keys(row));
      const edits = new Map(columns.map(({ name, field }) => [name, toDraft(field, plain[name])]));
      const submission = new FormState({ model, purpose: "insert", values: {} }, edits).submit();
      assert.equal(submission.problems, []);
      assert.is(
        JSON.stringify(model.toPlain(submission.row)),
        JSON.stringify(model.toPlain({ shelfId: null, ...row })),
      );
    }),
    { seed: 5, numRuns: 100 },
  );
});

test("a form objects to what the repository does, in its words", async () => {
  const { model, generated } = await formOf("player");
  const row = { name: "x".repeat(21), email: "nobody", score: -1, home: { street: "s" }, extra: 1 };
  const { issues } = generated.playerValidators.insert["~standard"].validate(row);
  assert.is(issues.length, 5);
  assert.equal(
    model.fromPlain(row, "insert").problems,
    issues.map(({ path, message }) => ({ field: path.join("."), message })),
  );
});

test("a server can use dsmc/forms to read what a page sent, custom scalars included", async () => {
  const { fromPlain, toPlain } = await load(await formsLibrary(), "index.js");
  const { form } = await formOf("project");
  const row = fromPlain(form, { slug: "p", budget: 250 });
  assert.equal(
    [row.budget.constructor.name, toPlain(form, row)],
    ["Cents", { slug: "p", budget: 250 }],
  );
  assert.throws(
    () => fromPlain(form, { budget: 2.5 }),
    /budget must be a whole number; Project.slug is required/,
  );
});

(chromiumPath ? test : test.skip)(
  "the example page works, with no Node code in its bundle",
  async () => {
    const { folder } = generateProject(fixtureFiles("form-page"));
    const forms = await formsLibrary();
    assert.match(
      readFileSync(join(forms, "THIRD-PARTY-NOTICES.txt"), "utf8"),
      /preact\n\nThe MIT License/,
    );
    const { metafile } = await build({
      absWorkingDir: folder,
      entryPoints: ["main.ts"],
      outfile: "main.js",
      bundle: true,
      platform: "browser",
      alias: { "dsmc/forms": join(forms, "index.js") },
      metafile: true,
    });
    assert.equal(
      Object.keys(metafile.inputs).filter((path) => !path.endsWith("/index.js")),
      ["generated/forms/item.ts", "main.ts"],
    );

    const browser = await launchBrowser();
    try {
      const page = await openPage(browser);
      const field = (label) => page.getByLabel(label, { exact: true });
      const save = () => page.getByRole("button", { name: "Save" }).click();
      await page.goto(pathToFileURL(join(folder, "index.html")).href);
      await page.getByText("As players see it in their inventory.").waitFor();
      await field("Name").fill("A");
      await field("Serial").fill("9007199254740993");
      await field("Sold in the shop").check();
      await field("Price").fill("9.5");
      await save();
      await page.getByText("Must have at least 2 characters.").waitFor();
      await assertAccessible(page);
      await field("Name").fill("Axe");
      await save();
      const [, json] = (await page.getByText("Axe is valid").innerText()).split("valid:");
      assert.equal(JSON.parse(json), {
        ...{ name: "Axe", rarity: "common", story: null, weight: 1, serial: "9007199254740993" },
        ...{ tradable: true, tags: [], icon: null, shop: { price: "9.5", until: null } },
      });

      await page.evaluate(`Object.assign(document.querySelector("dsm-form"), {
      row: { id: crypto.randomUUID(), name: "Bow", rarity: "rare", weight: 2, serial: 1n, tradable: false, tags: [] },
      onSave({ values }) { window.saved = values; throw { code: "unique", fields: ["name"] }; },
    }), 0`);
      await field("Serial").fill("2");
      await save();
      await page.getByText("Is already used by another row.").waitFor();
      assert.equal(await page.evaluate("window.saved"), { serial: 2n });
      assert.equal(page.faults, []);
    } finally {
      await browser.close();
    }
  },
);

test.run();
