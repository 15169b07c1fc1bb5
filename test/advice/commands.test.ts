import { deepStrictEqual as equal, match } from "node:assert/strict";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { json, sqlite } from "../support/backends.js";
import { followAdvice } from "./support.js";

const ITEM = "model Item { id: int @id  name: string?  day: date?  at: datetime?  price: float? }";

const latin1 = (text) => Buffer.from(text, "latin1");

/** An import that is refused, and works with other flags or with a mended file. */
const importing = (
  advice,
  content,
  { before = "", flags = before, mended = content },
  column,
  stored,
) => [
  advice,
  async (t) => {
    await t.migrate(ITEM);
    t.write({ "rows.csv": content });
    await t.refused(`data import Item rows.csv ${before}`.trim());
    t.write({ "rows.csv": mended });
    await t.run(`data import Item rows.csv ${flags}`.trim());
    equal(await t.rows(`select ${column} from item`), [stored]);
  },
];

/** A command that is refused in a migrated project, and its corrected form. */
const correcting = (advice, wrong, right, schema = ITEM) => [
  advice,
  async (t) => {
    await t.migrate(schema);
    await t.refused(...[wrong].flat());
    await t.run(...[right].flat());
  },
];

const SEEDED = `${ITEM}\nseed first(env: [development]) { Item { id: 1 } }`;

followAdvice([
  [
    /Start with `dsmc init`/,
    async (t) => {
      await t.refused("compile");
      await t.obey("init");
      await t.run("compile --check");
    },
  ],
  [
    /Other commands need the database: `dsmc migrate up` makes it/,
    async (t) => {
      t.told(await t.run("init"));
      await t.obey("migrate up");
      await using db = await t.connect();
      equal((await db.user.insert({ name: "Ada", email: "ada@example.com" })).id, 1);
    },
  ],
  [
    /Give the path of one/,
    async (t) => {
      t.write({ "a/schema.dsm": ITEM, "b/schema.dsm": ITEM });
      await t.refused("check");
      await t.run(`check ${/- (\S+)/.exec(t.message)[1]}`);
    },
  ],
  [
    /The generated code is out of date/,
    async (t) => {
      t.schema(ITEM);
      await t.refused("compile --check");
      await t.obey("compile");
      await t.run("compile --check");
    },
  ],
  [
    /Run `dsmc format`/,
    async (t) => {
      t.schema(ITEM);
      await t.refused("format --check");
      await t.obey("format");
      await t.run("format --check");
    },
  ],
  [
    /Move them, or choose another `output`/,
    async (t) => {
      t.schema(ITEM);
      t.write({ "generated/index.ts": "// mine" });
      await t.refused("compile");
      t.write({ "schema.dsm": `database D { output: "other" }\n${ITEM}` });
      await t.run("compile");
      t.schema(ITEM);
      renameSync(join(t.folder, "generated/index.ts"), join(t.folder, "mine.ts"));
      await t.run("compile");
    },
  ],
  [
    /Set it in the environment or in .env, or pass --url/,
    async (t) => {
      await t.migrate(ITEM);
      t.write({ ".env": "" });
      await t.refused("migrate status");
      await t.run("migrate status --url", t.url);
      t.write({ ".env": `DATABASE_URL=${t.url}` });
      await t.run("migrate status");
    },
  ],
  [
    /Name the database with --url, or set DATABASE_URL|Add --force to overwrite it/,
    async (t) => {
      await t.sql("create table item (id integer primary key)");
      t.write({ ".env": "" });
      await t.refused("pull");
      await t.run("pull --url", t.url);
      t.write({ ".env": `DATABASE_URL=${t.url}` });
      await t.refused("pull");
      await t.run("pull --force");
    },
  ],
  [
    /If the schema has several files, name their folder/,
    async (t) => {
      t.write({
        "prisma/item.prisma": "model Item {\n  id Int @id\n}\n",
        "prisma/main.prisma": 'datasource db {\n  provider = "sqlite"\n}\n',
      });
      await t.refused("import prisma/item.prisma");
      await t.run("import prisma");
    },
  ],
  [
    /For side, add --store/,
    async (t) => {
      await t.migrate(
        `store side { url: "sqlite:side.db" }\n${ITEM}\nmodel Far { id: int @id  @@store(side) }`,
      );
      t.told(await t.run("migrate new manual --empty"));
      match(await t.run("migrate new manual --empty --store side"), /Recorded .*side/);
    },
  ],

  correcting(
    /Add --native to send SQL/,
    ["query", "select sqlite_source_id() from Item"],
    ["query --native", "select sqlite_source_id() from Item"],
  ),
  correcting(
    /Write one of: A.all, B.all/,
    "query all",
    "query A.all",
    ["A", "B"]
      .map((name) => `model ${name} { id: int @id  query all() { select id from ${name} } }`)
      .join("\n"),
  ),
  correcting(
    /End the file's name with .csv/,
    "data export Item rows.txt",
    "data export Item rows.csv",
  ),
  correcting(
    /or give --format/,
    "data export Item rows.txt",
    "data export Item rows.txt --format csv",
  ),
  [
    /Write id:base64/,
    async (t) => {
      await t.migrate("model Item { id: int @id  pin: string @encrypted }");
      const withKeys = (keys) =>
        t.write({ ".env": `DATABASE_URL=${t.url}\nDSM_ENCRYPTION_KEYS=${keys}` });
      const key = Buffer.alloc(32, 1).toString("base64");
      withKeys(key);
      await t.refused("keys rotate");
      withKeys(`k2:${key},k1:${key}`);
      await t.run("keys rotate");
    },
  ],

  [
    /Add it, or pass allowProduction \(--allow-production\)/,
    async (t) => {
      await t.migrate(SEEDED.replace("(env: [development])", ""));
      await t.refused("seed --env production");
      await t.run("seed --env production --dry-run --allow-production");
      t.schema(SEEDED.replace("development", "production"));
      await t.run("seed --env production");
      equal(await t.rows("select id from item"), ["1"]);
    },
  ],
  [
    /If it is a helper, start its name with an underscore/,
    async (t) => {
      await t.migrate(SEEDED);
      t.write({ "seeds/names.ts": "export const names = [];" });
      await t.refused("seed");
      renameSync(join(t.folder, "seeds/names.ts"), join(t.folder, "seeds/_names.ts"));
      await t.run("seed");
    },
  ],
  [
    /Save it as UTF-8/,
    async (t) => {
      await t.migrate(SEEDED);
      const text = 'export default { name: "café", run() {} };';
      t.write({ "seeds/cafe.ts": latin1(text) });
      await t.refused("seed");
      t.write({ "seeds/cafe.ts": text });
      match(await t.run("seed"), /café/);
    },
  ],

  [
    /To delete them, pass --replace/,
    async (t) => {
      await t.migrate(SEEDED);
      await t.run("seed");
      const copy = `data copy --from ${t.url} --to sqlite:copy.db`;
      await t.run(copy);
      await t.refused(copy);
      await t.run(`${copy} --replace`);
    },
  ],
  [
    /Migrate the source first/,
    async (t) => {
      await t.migrate(ITEM);
      t.schema(`${ITEM}\nmodel Tag { id: int @id }`);
      await t.run("migrate new tags");
      await t.run("migrate up --url sqlite:copy.db");
      const copy = `data copy --from ${t.url} --to sqlite:copy.db`;
      await t.refused(copy);
      await t.run("migrate up");
      await t.run(copy);
    },
  ],
  [
    /Give an empty database/,
    async (t) => {
      t.schema(ITEM);
      await t.run("compile");
      await t.connects({ recreate: true });
      const other = await sqlite.createUrl();
      await sqlite.sql(other, "create table other (n int)");
      await t.refused(`data copy --from ${t.url} --to ${other}`);
      await t.run(`data copy --from ${t.url} --to sqlite:new.db`);
    },
  ],
  [
    /To convert it, use `dsmc data copy`/,
    async (t) => {
      await t.migrate(SEEDED);
      await t.run("seed");
      await t.refused("migrate status --url", t.url.replace("json:", "assets:"));
      await t.run(`data copy --from ${t.url} --to assets:converted`);
      await t.run("migrate verify --url assets:converted");
    },
    [json],
  ],

  importing(
    /Say which: --dates dmy/,
    "id,day\n1,03/04/2026",
    { flags: "--dates dmy" },
    "day",
    "2026-04-03",
  ),
  importing(
    /--decimal point or --decimal comma/,
    'id,price\n1,"1,234"',
    { flags: "--decimal comma" },
    "price",
    "1.234",
  ),
  importing(
    /pass such columns over with --ignore-unknown/,
    "id,colour\n1,red",
    { flags: "--ignore-unknown" },
    "id",
    "1",
  ),
  importing(/Add a header with some of: id/, "1,ann", { mended: "id,name\n1,ann" }, "name", "ann"),
  importing(
    /Inside quotes, write " twice/,
    'id,name\n1,"a "b" c"',
    { mended: 'id,name\n1,"a ""b"" c"' },
    "name",
    'a "b" c',
  ),
  importing(
    /Name one as UTC or Europe\/Paris/,
    "id,at\n1,2026-01-01 12:00",
    { before: "--time-zone Paris", flags: "--time-zone Europe/Paris" },
    "at",
    "2026-01-01T11:00:00.000Z",
  ),
  importing(
    /write its offset too, such as \+01:00/,
    "id,at\n1,2026-10-25 02:30",
    { before: "--time-zone Europe/Paris", mended: "id,at\n1,2026-10-25 02:30+01:00" },
    "at",
    "2026-10-25T01:30:00.000Z",
  ),
  importing(
    /Try utf-8, utf-16le or windows-1252/,
    latin1("id,name\n1,café"),
    { before: "--encoding ansi", flags: "--encoding windows-1252" },
    "name",
    "café",
  ),
  importing(
    /Name the file's encoding with --encoding/,
    latin1("id,name\n1,café"),
    { before: "--encoding utf-8", flags: "--encoding windows-1252" },
    "name",
    "café",
  ),
  importing(
    /name its code page, such as windows-1251/,
    latin1("id,name\n1,\xcf\xf0\xe8\xe2\xe5\xf2"),
    { flags: "--encoding windows-1251" },
    "name",
    "Привет",
  ),
  importing(/Save the sheet as CSV/, "PK\x03\x04sheet", { mended: "id\n1" }, "id", "1"),
]);
