// A schema that MySQL cannot hold is refused, and once mended as the help says, the server takes it.
import { notEqual } from "node:assert/strict";
import { mysql } from "../support/backends.js";
import { followAdvice } from "./support.js";

/** Each edit is a pair for `replace`, and one of the ways that the help names. */
const mending = (advice, schema, ...edits) =>
  edits.map(([from, to]) => [
    advice,
    async (t) => {
      t.schema(schema);
      await t.refused("check");
      notEqual(schema.replace(from, to), schema);
      await t.migrate(schema.replace(from, to));
    },
    [mysql],
  ]);

const item = (members) => `model Item { id: int @id  ${members} }`;
const child = (members, parent = "") => `model Team { id: int @id  ${parent} }\n${item(members)}`;
const each = (count, spell) => Array.from({ length: count }, (_, at) => spell(at));
const numbers = (count) => each(count, (at) => `n${at}: int`).join("  ");

followAdvice(
  [
    mending(/Keep its items in a model of their own/, item("tags: string[]  @@index(tags)"), [
      /tags:.*/,
      "}\nmodel Tag { id: int @id  itemId: int @references(Item)  name: string  @@index(name) }",
    ]),
    mending(/Use a smaller scale/, item("rate: decimal(38, 31)"), ["31", "30"]),
    mending(/Give another with `@column` or `@@table`/, item('name: string @column("name ")'), [
      "name ",
      "name",
    ]),
    mending(
      /Leave the field out of it, or remove `@auto`/,
      "model Item { id: int @id @auto  n: int  @@check(n > id) }",
      ["> id", "> 0"],
      ["@auto", ""],
    ),
    [
      [
        /Give one of the members another `@value`/,
        async (t) => {
          const schema = (value) => ({
            "schema.dsm": `database D { targets: [mysql]  url: env("DATABASE_URL")  mysqlCollation: "utf8mb4_general_ci" }
            enum Size { small @value("s"), smaller @value("${value}") }\n${item("size: Size")}`,
          });
          t.write(schema("S"));
          await t.refused("check");
          t.write(schema("xs"));
          await t.run("migrate new step");
          await t.run("migrate up");
        },
        [mysql],
      ],
    ],
    mending(/Remove `deferred:`/, child("teamId: int @references(Team, deferred: true)"), [
      ", deferred: true",
      "",
    ]),
    mending(
      /has no `setDefault` action[^]*Choose another action/,
      child("teamId: int = 1 @references(Team, onDelete: setDefault)"),
      ["setDefault", "cascade"],
    ),
    mending(
      /Choose another action, or leave the field out of the check/,
      child("teamId: int? @references(Team, onDelete: setNull)  @@check(teamId <> id)"),
      ["setNull", "cascade"],
      ["teamId <> id", "id > 0"],
    ),
    mending(
      /Choose another action, or leave the field out of it/,
      child("teamId: int @references(Team, onDelete: cascade)  next: int @computed(teamId + 1)"),
      ["cascade", "restrict"],
      ["teamId + 1", "id + 1"],
    ),
    mending(
      /Remove `onUpdate:`, or refer to a stored field/,
      child(
        "code: int @references(Team.code, onUpdate: cascade)",
        "n: int @unique  code: int @unique @computed(n + 1)",
      ),
      [", onUpdate: cascade", ""],
      ["Team.code", "Team.n"],
    ),
    mending(
      /Give both the same type/,
      child(
        'code: string(9) @references(Team.code) @collate(mysql: "latin1_bin")',
        'code: string(9) @unique @collate(mysql: "utf8mb4_general_ci")',
      ),
      ["latin1_bin", "utf8mb4_general_ci"],
    ),
    mending(
      /Give both fields the same `@native`/,
      child("n: int @references(Team.n)", 'n: int @unique @native(mysql: "smallint")'),
      ["(Team.n)", '$& @native(mysql: "smallint")'],
    ),
    mending(
      /keeps the name `PRIMARY` for keys[^]*Choose another/,
      item('n: int  @@index(n, name: "primary")'),
      ["primary", "by_n"],
    ),
    mending(/Choose another `name:`/, item('n: int  @@index(n, name: "by n ")'), ["by n ", "by n"]),
    mending(
      /more than 64 indexes on a table[^]*Use fewer/,
      item(`${numbers(64)}  ${each(64, (at) => `@@index(n${at})`).join("  ")}`),
      ["@@index(n0)", ""],
    ),
    mending(
      /more than 15 columns[^]*Use fewer fields/,
      item(`${numbers(16)}  @@unique([${each(16, (at) => `n${at}`)}], where: id > 0)`),
      ["[n0,", "["],
    ),
    mending(
      /Declare shorter texts with `string\(n\)`/,
      item("a: string  b: string  c: string  d: string  @@index([a, b, c, d])"),
      [/string/g, "string(192)"],
    ),
    mending(
      /Write `string` with `@max` for some texts/,
      item(each(22, (at) => `t${at}: string(768)`).join("  ")),
      ["string(768)", "string @max(768)"],
    ),
  ].flat(),
);
