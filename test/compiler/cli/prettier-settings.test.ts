import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { test } from "uvu";
import { formatOutput } from "../../../compiler/cli/output/format-output.js";
import { prettierSettings } from "../../../compiler/cli/output/prettier-settings.js";
import { digestOfSettings } from "../../../compiler/cli/output/settings-files.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";

const PATHS = ["index.ts", "models/a.ts"];

/** A project whose caches are its own, and which takes no settings from the folders above. */
function project(files) {
  const own = { "node_modules/.keep": "", ".editorconfig": "root = true", ".prettierrc": "{}" };
  const folder = scratchFolder({ ...own, ...files });
  return {
    folder,
    settings: (paths = PATHS) => prettierSettings(join(folder, "generated"), paths),
  };
}

test("each change to the settings is seen, wherever it is made", async () => {
  const { folder, settings } = project({});
  const after = (files) => (writeFiles(folder, files), settings());
  equal(await settings(), [{}, {}]);
  equal(await after({ ".prettierrc": "semi: false" }), [{ semi: false }, { semi: false }]);
  equal(await after({ "generated/models/.prettierrc.toml": "tabWidth = 3" }), [
    { semi: false },
    { tabWidth: 3 },
  ]);
  equal(await after({ "generated/package.json": '{ "prettier": { "useTabs": true } }' }), [
    { useTabs: true },
    { tabWidth: 3 },
  ]);
  rmSync(join(folder, "generated"), { recursive: true });
  const narrow = await after({ ".editorconfig": "root = true\n[{a,b}.ts]\nmax_line_length = 60" });
  equal(narrow, [{ semi: false }, { semi: false, printWidth: 60 }]);
  equal(await settings([...PATHS, "models/b.ts"]), [...narrow, narrow[1]]);
});

test("settings that may come from a program are never kept", () => {
  ok(
    digestOfSettings([
      project({ "package.json": '{ "devDependencies": { "prettier": "3" } }' }).folder,
    ]),
  );
  for (const files of [
    { "prettier.config.js": "export default {}" },
    { ".prettierrc.cjs": "module.exports = {}" },
    { ".prettierrc": '"@company/settings"' },
    { ".prettierrc.yaml": "# a: b\n./shared.js" },
    { "package.json": '{ "prettier": "@company/settings" }' },
    { "package.json": "{" },
  ]) {
    equal(digestOfSettings([join(project(files).folder, "generated")]), undefined);
  }
});

test("the cache is used, but not where it is damaged or names a plugin", async () => {
  const { folder, settings } = project({ ".prettierrc": '{ "semi": false }' });
  await settings();
  const caches = join(folder, "node_modules/.cache/dsmc");
  const cache = join(caches, readdirSync(caches)[0]);
  const text = readFileSync(cache, "utf8");
  const given = async (content) => (writeFileSync(cache, content), (await settings())[0]);
  equal(await given(text.replace("semi", "useTabs")), { useTabs: false });
  equal(await given(text.replace("semi", "plugins")), { semi: false });
  equal(await given(text.slice(0, -5)), { semi: false });
});

test("Prettier formats the files that the quick layout leaves, each in its place", async () => {
  const overrides = [{ files: "b.ts", options: { insertPragma: true } }];
  const { folder } = project({ ".prettierrc": JSON.stringify({ semi: false, overrides }) });
  const texts = {
    "a.ts": "const a = 1+2;",
    "b.ts": "const b = 2;",
    "c.ts": "const c = 3;",
    "d.sql": "x;",
  };
  const files = Object.entries(texts).map(([path, text]) => ({ path, text }));
  const withPragma = await format(texts["b.ts"], {
    parser: "typescript",
    semi: false,
    insertPragma: true,
  });
  equal(
    (await formatOutput(join(folder, "generated"), files, new Map())).map(({ text }) => text),
    ["const a = 1 + 2\n", withPragma, "const c = 3\n", "x;"],
  );
});

test.run();
