import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { spellName, spellString } from "../../../grammar/index.js";
import { gt, some } from "../../../runtime/index.js";
import { backends } from "../../support/backends.js";
import { rejects } from "../../support/conformance.js";
import { buildProject } from "../../support/project.js";
import { typecheck } from "../../support/typecheck.js";

const MODELS = [
  ...["Date", "Promise", "Uint8Array", "Object", "Map", "Record", "Database", "Transaction"],
  ...[
    "Tables",
    "class",
    "connect",
    "dsm",
    "project",
    "row",
    "Con",
    "Index",
    "Order",
    "OrderInsert",
  ],
  ...["order line", "Größe", "名前", "1st", "../up", "a.b as c", 'say "hi"', "*/ ${x}", "+", "😀"],
];

const FIELDS = [
  ...["__proto__", "constructor", "toString", "then", "class", "select", "true", "value", "n"],
  ...[
    "first name",
    "a.b",
    'q"uote',
    "it's",
    "`tick`",
    "$1",
    "?",
    "${x}",
    "back\\slash",
    "名前",
    "x, y",
  ],
];

const MEMBERS = ["A+", "A-", "__proto__", "null", "it's", 'a"b', "a\\b", "{x,y}", "a b"];
const TEXT = 'it\'s "quoted" \\ `${x}` */ -- ; \u2028 $1 ?\nsecond line';
const DOC = "/// Ends */ early; -- 'quoted' \u2028 export const x = 1\n/// @ts-expect-error";

const schema = `
  database Awkward { targets: [sqlite, postgres, mysql] }
  ${DOC}
  enum ${spellName("Grade +")} { ${MEMBERS.map((name) => `${DOC}\n${spellName(name)}`).join(",\n")} }
  ${DOC}
  type Partial { ${FIELDS.map((name) => `${spellName(name)}: int = 1`).join("\n")} }
  ${DOC}
  model Wide {
    id: int @id @auto
    ${FIELDS.map((name) => `${DOC}\n${spellName(name)}: int? @unique`).join("\n")}
    grade: ${spellName("Grade +")} = ${spellName("it's")}
    grades: ${spellName("Grade +")}[] = []
    text: string = ${spellString(TEXT)}
    inner: Partial
    document: json<Partial>?
  }
  ${MODELS.map(
    (name) => `model ${spellName(name)} {
      id: int @id @auto
      at: datetime = now()
      blob: bytes?
      wideId: int? @references(Wide, as: ${spellName("__proto__")})
      ${name === "😀" ? '@@table("smile") // MySQL has no names past U+FFFF.' : ""}
    }`,
  ).join("\n")}
`;

const project = await buildProject(schema);
const numbered = Object.fromEntries(FIELDS.map((name, index) => [name, index]));

test("the generated code compiles", async () => {
  equal(await typecheck(project.folder, "typescript-7"), "");
  equal(await typecheck(project.folder, "typescript-5"), "");
});

test("each model has a file of its own, whose name is safe on every system", () => {
  const files = readdirSync(join(project.output, "models"));
  equal(new Set(files.map((name) => name.toUpperCase())).size, MODELS.length + 1);
  ok(
    files.every((name) => /^[\p{L}\p{N}-]+\.ts$/u.test(name) && name !== "con.ts"),
    files.join(),
  );
  ok(!/\bany\b/.test(readFileSync(join(project.output, "models/wide.ts"), "utf8")));
});

for (const backend of backends) {
  test(`${backend.name}: every name and text works as itself`, async () => {
    await using db = (await project.open(backend)).db;
    const given = { ...numbered, grades: MEMBERS, inner: numbered, document: numbered };
    const wide = await db.wide.insert(given);
    equal(wide, { ...given, id: 1, grade: "it's", text: TEXT });
    equal((await db.wide.insert({})).constructor, null);
    for (const name of FIELDS) {
      const query = db.wide.query().where({ [name]: gt(-1), inner: { [name]: numbered[name] } });
      equal(await query.orderBy(name).select(name).execute(), [{ [name]: numbered[name] }]);
      await rejects(db.wide.insert({ [name]: numbered[name] }), { code: "unique", fields: [name] });
      equal((await db.wide.upsert({ [name]: numbered[name] }, { on: [name] })).id, 1);
    }
    for (const grade of MEMBERS) equal((await db.wide.update(2, { grade })).grade, grade);
    equal(await db.wide.query().max("grade"), MEMBERS.at(-1));

    for (const name of MODELS) {
      const repository = db[project.schema.models.get(name).repository];
      await repository.bulkInsert(Array.from({ length: 16 }, (_, n) => ({ id: n + 1, wideId: 1 })));
      const related = repository.query().where({ ["__proto__"]: some({ id: 1 }) });
      const row = await related.include({ ["__proto__"]: true }).first();
      equal(Object.getOwnPropertyDescriptor(row, "__proto__").value, wide);
      equal((await repository.insert({})).id, 17);
    }
  });
}

test.run();
