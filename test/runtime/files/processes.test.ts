import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { hashOf } from "../../../runtime/drivers/files/names.js";
import { openDriver } from "../../../runtime/node.js";
import { assets, json } from "../../support/backends.js";
import { rejects } from "../../support/conformance.js";
import { writeFiles } from "../../support/scratch.js";
import { killWriters, newLedger, readLedger, startWriter } from "./kills.js";

for (const backend of [json, assets]) {
  test(`${backend.name}: a kill loses no commit, and leaves no half of one`, async () => {
    ok((await killWriters(backend, 4)).commits >= 4);
  });
}

test("a second writer is refused, and a dead one blocks nobody", async () => {
  const url = await newLedger(assets);
  const writer = await startWriter(url);
  try {
    await rejects(openDriver(url), { code: "connection", message: /Another process has .* open/ });
    writer.child.kill("SIGSTOP");
    ok((await readLedger(assets, url)) > 0);
  } finally {
    writer.child.kill("SIGKILL");
    await writer.done;
  }
  await (await openDriver(url)).close();
});

test("an unfinished commit is finished, but not over a later edit", async () => {
  const url = await newLedger(assets);
  const root = url.slice("assets:".length);
  const entries = [1, 2].map((id) => {
    const path = `tally/${id}.json`;
    return { path, staged: `${id}.new`, before: hashOf(readFileSync(join(root, path))) };
  });
  writeFiles(root, {
    ".dsm/work/journal.json": JSON.stringify(entries),
    ".dsm/work/2.new": '{"id": 2, "n": 7}',
    "tally/1.json": '{"id": 1, "n": 7}',
    "tally/2.json": '{"id": 2, "n": 99}',
  });
  await rejects(openDriver(url), { code: "conflict", message: /2\.json was edited while/ });
  equal(readFileSync(join(root, "tally/2.json"), "utf8"), '{"id": 2, "n": 99}');
  rmSync(join(root, "tally/2.json"));
  await assets.sql(url, "");
  equal(await assets.sql(url, "select n from tally"), [{ n: 7 }, { n: 7 }]);

  writeFiles(root, { ".dsm/work/journal.json": '[{"path": "../outside.json"}]' });
  await rejects(openDriver(url), { code: "connection", message: /damaged/ });
});

test.run();
