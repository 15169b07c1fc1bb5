import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { test } from "uvu";
import { cellOf, decodePack, encodePack, valueOf } from "../../../runtime/drivers/pack/format.js";
import { serve } from "../../browser/serve.js";
import { dsmc, dsmcOk } from "../../support/command-in-process.js";
import { rejects } from "../../support/conformance.js";
import { scratchFolder } from "../../support/scratch.js";

const SCHEMA = `
database Game { targets: [sqlite]  url: "memory:" }
store content { url: "assets:content" }
model Weapon {
  id: string @id
  lore: string
  big: bigint
  weight: float
  twice: float @computed(weight * 2)
  icon: bytes?
  @@search([lore])
  @@store(content)
}
model Hero {
  id: int @id @auto
  weaponId: string @references(Weapon)
}`;
const SWORD = { id: "sword", lore: "Forged in éternité", big: 2n ** 62n + 1n, weight: 2 };
const STORED = { ...SWORD, twice: 4, icon: Uint8Array.of(0, 255) };

let folder, generated, bytes;
const open = (content, options) =>
  generated.connect(undefined, { baseDirectory: folder, stores: { content }, ...options });

test.before(async () => {
  folder = scratchFolder({ "schema.dsm": SCHEMA });
  await dsmcOk(folder, "migrate", "new", "start");
  generated = await import(pathToFileURL(join(folder, "generated/index.ts")).href);
  await using db = await open("assets:content", { migrate: true });
  await db.weapon.insert({ ...SWORD, icon: STORED.icon });
  match((await dsmcOk(folder, "data", "pack")).stderr, /Packed 1 row into content.dsmpack/);
  bytes = readFileSync(join(folder, "content.dsmpack"));
});

test("a pack is read from a path or a URL, beside a save, and is never written", async () => {
  const server = await serve(folder);
  const file = pathToFileURL(join(folder, "content.dsmpack"));
  const data = `data:application/octet-stream;base64,${bytes.toString("base64")}`;
  try {
    for (const place of ["content.dsmpack", file, `${server.url}/content.dsmpack`, data]) {
      await using db = await open(`assets:${place}`, { migrate: true, recreate: true });
      equal(await db.weapon.search("forged").execute(), [STORED]);
      await db.hero.insert({ weaponId: "sword" });
      await rejects(db.hero.insert({ weaponId: "axe" }), { code: "foreignKey" });
      equal(await db.transaction((tx) => tx.weapon.count(), { readOnly: true }), 1);
      const change = (db) => db.weapon.update("sword", { weight: 3 });
      await rejects(change(db), { code: "readOnly" });
      await rejects(db.transaction(change), { code: "readOnly" });
      for await (const weapon of db.weapon.query().stream()) equal(weapon, STORED);
      await rejects(change(db), { code: "readOnly" });
    }
    const missing = `assets:${server.url}/none.dsmpack?signature=hidden`;
    await rejects(open(missing), { message: /none.dsmpack: the server answered 404/ });
  } finally {
    server.close();
  }
});

test("a file that is not a whole pack is refused with its cause", async () => {
  const packed = (pack) =>
    Buffer.concat([Buffer.from("dsmc pack 1\n"), gzipSync(JSON.stringify(pack))]);
  const flipped = Buffer.from(bytes);
  flipped[bytes.length >> 1] ^= 1;
  const cases = [
    ["", /it is not a pack/],
    ["<!doctype html>", /a web page/],
    ["dsmc pack 2\n", /format 2, which needs a newer dsmc/],
    [bytes.subarray(0, -1), /damaged or cut short/],
    [flipped, /damaged or cut short/],
    [packed({ structure: ["attach 'x.db' as x"], tables: [], triggers: [] }), /damaged/],
  ];
  for (const [content, message] of cases) {
    writeFileSync(join(folder, "bad.dsmpack"), content);
    await rejects(open("assets:bad.dsmpack"), { code: "connection", message });
  }
  await rejects(open("assets:none.dsmpack"), { message: /there is no such file/ });
  ok(!existsSync(join(folder, "none.dsmpack")));
});

test("a pack of an earlier schema says to pack again", async () => {
  const pack = await decodePack(bytes);
  const structure = pack.structure.filter((text) => text.includes("dsm_migrations"));
  const old = await encodePack({ structure, tables: [], triggers: [] });
  writeFileSync(join(folder, "old.dsmpack"), old);
  const message = /does not fit this program's migrations.*dsmc data pack/;
  await rejects(open("assets:old.dsmpack", { migrate: true }), { code: "migration", message });
});

test("every value of SQLite comes back as its own type", () => {
  const values = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer(),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.string({ unit: "binary" }),
  );
  const comesBack = (value) => equal(valueOf(JSON.parse(JSON.stringify(cellOf(value)))), value);
  fc.assert(fc.property(values, comesBack), { seed: 1, examples: [[-0], [Infinity], [1e21]] });
});

test("data pack gives the same bytes again, and refuses what the program could not use", async () => {
  await dsmcOk(folder, "data", "pack", "public/again.dsmpack");
  equal(readFileSync(join(folder, "public/again.dsmpack")), bytes);
  match((await dsmc(folder, "data", "pack", "schema.dsm")).stderr, /End the file's name with/);
  match((await dsmc(folder, "data", "pack", "--store", "main")).stderr, /not an asset folder/);
  writeFileSync(join(folder, "schema.dsm"), SCHEMA.replace("icon:", "note: string?\n  icon:"));
  await dsmcOk(folder, "migrate", "new", "notes");
  match((await dsmc(folder, "data", "pack")).stderr, /has not applied \d+_notes/);
});

test.run();
