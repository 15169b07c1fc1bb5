// create-next-app sets the target ES2017, and `next build` type-checks generated code with it.
import { deepStrictEqual as equal } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { sqlite } from "../../support/backends.js";
import { buildProject } from "../../support/project.js";

test("a bigint default is exact, and needs no bigint literal", async () => {
  const { output, open } = await buildProject(`
    model BigInt { id: int @id @auto  size: bigint = -9007199254740993 }`);
  const models = join(output, "models");
  const code = readdirSync(models).map((name) => readFileSync(join(models, name), "utf8"));
  equal(code.join().match(/\b\d+n\b/), null);
  await using db = (await open(sqlite)).db;
  equal((await db.bigInt.insert({})).size, -9007199254740993n);
});

test.run();
