// Freezes what this version writes: `npx tsx test/package/freeze.ts VERSION`. The version's folder
// under fixtures/releases/ starts with a schema.dsm and a program.ts, and is never changed afterwards.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dsmcOk } from "../support/command.js";
import { printed, RELEASES, STORED, withRelease } from "./releases.js";

const folder = join(RELEASES, process.argv[2]);
if (existsSync(join(folder, "migrations"))) throw new Error(`${folder} is frozen already.`);

const path = join(folder, "schema.dsm");
const schema = readFileSync(path, "utf8");
const [, name, earlier] = /(\w+):.* @was\((\w+)\)/.exec(schema);
writeFileSync(path, schema.replace(/ @was\(\w+\)/, "").replaceAll(name, earlier));
await dsmcOk(folder, "migrate", "new", "start").finally(() => writeFileSync(path, schema));
await dsmcOk(folder, "migrate", "new", "rename");

const [first, ...others] = STORED;
await withRelease(
  folder,
  first,
  async ({ fill, read }, db) => {
    await db.withActor("designer", () => fill(db));
    writeFileSync(join(folder, "rows.txt"), printed(await read(db)));
  },
  { migrate: true },
);
for (const url of others) {
  await dsmcOk(folder, "data", "copy", "--from", first, "--to", url);
  rmSync(join(folder, url.split(":")[1], ".dsm/work"), { recursive: true });
}
for (const each of readdirSync(folder).filter((file) => /-(wal|shm)$/.test(file))) {
  rmSync(join(folder, each));
}
