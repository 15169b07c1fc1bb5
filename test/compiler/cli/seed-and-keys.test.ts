import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { backends } from "../../support/backends.js";
import { dsmcOk, startDsmc } from "../../support/command.js";
import { fixtureFiles } from "../../support/project.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";

const [ONE, TWO] = [1, 2].map((byte) => Buffer.alloc(32, byte).toString("base64"));

const folder = scratchFolder({
  "schema.dsm": `database Shop { targets: [sqlite, postgres, mysql] }
    scalar Money: long from "./money.js"
    model Item { id: int @id @auto
      price: Money?
      code: string? @encrypted }
    seed base(env: [development, production]) { Item { id: 1, price: 5, code: "abc" } }`,
  "money.ts": fixtureFiles("conformance")["money.ts"],
  "seeds/_shared.ts": "export const code: string = 'def';",
  "seeds/more.ts": `import { ne } from "dsmc/runtime";
    import { code } from "./_shared.js";
    export default [{ name: "more", after: ["base"], async run(db) {
      if (await db.item.query().where({ id: ne(0) }).exists()) await db.item.insert({ code });
    } }];`,
  ".env": `DSM_ENCRYPTION_KEYS=one:${ONE}`,
});

async function run(env, ...args) {
  const unset = { NODE_ENV: undefined, DSM_ENCRYPTION_KEYS: undefined };
  return (await startDsmc(args, { cwd: folder, env: { ...unset, ...env } })).done;
}

test.before(async () => {
  await dsmcOk(folder, "migrate", "new", "start");
  // The commands must not need it.
  rmSync(join(folder, "generated"), { recursive: true });
});

for (const backend of backends) {
  test(`${backend.name}: two processes seed once, and the keys rotate`, async () => {
    const url = await backend.createUrl();
    await dsmcOk(folder, "migrate", "up", "--url", url);
    const both = await Promise.all([1, 2].map(() => run({}, "seed", "--json", "--url", url)));
    equal(
      both.map(({ stderr }) => stderr),
      ["", ""],
    );
    equal(both.flatMap(({ stdout }) => JSON.parse(stdout).ran).sort(), ["base", "more"]);
    const verified = await dsmcOk(folder, "migrate", "verify", "--url", url);
    ok(!(verified.stdout + verified.stderr).includes("dsm_seeds"));

    const keys = { DSM_ENCRYPTION_KEYS: `two:${TWO}, one:${ONE}` };
    const { stdout } = await run(keys, "keys", "rotate", "--url", url);
    equal(stdout, "Item.code: 2 values rotated\nEvery value is under the current key.\n");
    const prefixes = await backend.sql(url, "select substr(code, 1, 9) as prefix from item");
    equal(prefixes, [{ prefix: "dsm1:two:" }, { prefix: "dsm1:two:" }]);
  });
}

test("seed shows what is due, guards production, and starts over after a reset", async () => {
  await dsmcOk(folder, "migrate", "up");
  equal((await run({}, "seed", "--dry-run")).stdout, "Would seed base\nWould seed more\n");
  const refused = await run({ NODE_ENV: "production" }, "seed");
  equal([refused.status, refused.stdout], [1, ""]);
  match(refused.stderr, /more.*--allow-production/);
  const allowed = await run({}, "seed", "--env", "production", "--allow-production");
  equal(allowed.stdout, "Seeded base\nSeeded more\n");
  await dsmcOk(folder, "migrate", "reset", "--yes");
  equal((await run({}, "seed", "--only", "base")).stdout, "Seeded base\n");
});

test("bad keys and seeders get a plain error, which shows no key", async () => {
  writeFiles(folder, {
    "bad/empty.ts": "export const x = 1;",
    "bad/torn.ts": "export default {",
    "bad/latin.ts": Buffer.from("// Zoë", "latin1"),
  });
  const cases = [
    [{ DSM_ENCRYPTION_KEYS: `one:${ONE},${TWO}` }, ["keys", "rotate"], /Entry 2 of DSM_ENC/],
    [{ DSM_ENCRYPTION_KEYS: "" }, ["keys", "rotate"], /keys from DSM_ENCRYPTION_KEYS/],
    [{}, ["seed", "--seeders", "bad"], /bad.empty.ts must have a seeder/],
    [{}, ["seed", "--seeders", "bad/torn.ts"], /Cannot load bad.torn.ts/],
    [{}, ["seed", "--seeders", "bad/latin.ts"], /latin.ts: it is not UTF-8/],
  ];
  for (const [env, args, message] of cases) {
    const { status, stderr } = await run(env, ...args);
    match(stderr, message);
    ok(status === 1 && !stderr.includes(TWO) && !stderr.includes("    at "), stderr);
  }
});

test.run();
