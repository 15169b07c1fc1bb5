import { test } from "uvu";
import * as assert from "uvu/assert";
import { dsmc, readTree } from "../../support/command.js";
import { scratchFolder } from "../../support/scratch.js";

const UNTIDY = "model A{id:int @id}";
const TIDY = "model A {\n  id: int @id\n}\n";

test("--check lists what `format` then rewrites, however it was saved", async () => {
  const utf16 = Buffer.from(`\uFEFF${TIDY.replaceAll("\n", "\r\n")}`, "utf16le");
  const folder = scratchFolder({ "a.dsm": UNTIDY, "b.dsm": TIDY, "sub/c.dsm": utf16 });
  const checked = await dsmc(folder, "format", "--check");
  assert.equal(
    [checked.status, checked.stdout],
    [1, "Not formatted: a.dsm\nNot formatted: sub/c.dsm\n"],
  );
  assert.is(readTree(folder)["a.dsm"], UNTIDY);
  assert.is((await dsmc(folder, "format")).status, 0);
  assert.equal(readTree(folder), { "a.dsm": TIDY, "b.dsm": TIDY, "sub/c.dsm": TIDY });
  assert.is((await dsmc(folder, "format", "--check")).status, 0);
});

test("a file that does not parse is left as it is, and the others are formatted", async () => {
  const folder = scratchFolder({ "a.dsm": "model B {\n  name\n}", "b.dsm": UNTIDY });
  const { status, stderr } = await dsmc(folder, "format");
  assert.is(status, 1);
  assert.match(stderr, /a\.dsm:2:3[^]*Expected `:` and a type[^]*Left 1 file/);
  assert.equal(readTree(folder), { "a.dsm": "model B {\n  name\n}", "b.dsm": TIDY });
});

test("a path names one file, and Prettier's settings hold", async () => {
  const settings = '{ "useTabs": true, "endOfLine": "crlf", "plugins": ["dsmc/prettier"] }';
  const folder = scratchFolder({ "a.dsm": UNTIDY, "b.dsm": UNTIDY, ".prettierrc": settings });
  await dsmc(folder, "format", "a.dsm");
  assert.is(readTree(folder)["a.dsm"], "model A {\r\n\tid: int @id\r\n}\r\n");
  assert.is(readTree(folder)["b.dsm"], UNTIDY);
  assert.is((await dsmc(folder, "format", "absent.dsm")).status, 2);
});

test.run();
