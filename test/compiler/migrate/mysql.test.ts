import { test } from "uvu";
import * as assert from "uvu/assert";
import { check, missingScripts } from "../../support/compiler.js";
import { historyOf, merged, plan, record, schemaOf } from "./support/history.js";
import { scenarios } from "./support/scenario.js";

const t = (fields) => `model T { id: int @id  ${fields} }`;
const many = (count, type) => Array.from({ length: count }, (_, i) => `f${i}: ${type}`).join(" ");

const joins = (count) => Array.from({ length: count }, (_, i) => `cross join T t${i}`).join(" ");

function commonTables(count) {
  const chain = Array.from(
    { length: count },
    (_, i) => `c${i + 1} as (select id from ${i ? `c${i}` : "T"})`,
  );
  return `with ${chain} select id from c${count}`;
}

function refusalsOf(text, settings = "") {
  const source = {
    path: "schema.dsm",
    text: `database D { targets: [mysql] ${settings} }\n${text}`,
  };
  const errors = check([source]).diagnostics.filter(({ severity }) => severity === "error");
  return errors.map(({ message }) => message);
}

test("what MySQL cannot do is a compile error", () => {
  const link = (options, more = "") => t(`up: int? @references(T, as: parent, ${options}) ${more}`);
  for (const [text, message] of [
    [t("a: decimal(66, 0)"), /more than 65 digits/],
    [t("a: decimal(40, 31)"), /more than 30 decimals/],
    [t("a: int[] @index"), /cannot index a `list`/],
    [t("a: string(769) @unique"), /cannot index 3076 bytes/],
    [t(`${many(4, "string")} @@index([f0, f1, f2, f3])`), /cannot index 4080 bytes/],
    [t(many(22, "string(768)")), /no room for this field/],
    [t(many(41, "string(50)")), /no room for this field/],
    [t(many(64, "int @index")), /more than 64 indexes/],
    [t('a: int @column("a😀")'), /character past U\+FFFF/],
    [t('a: int @@index([a], name: "a ")'), /ends in a space/],
    [t('a: int @@index([a], name: "primary")'), /keeps the name `PRIMARY`/],
    [t('a: int @column("a\\t")'), /ends in a space/],
    [t('a: int @@index([a], name: "gen_clust_index")'), /keeps the name `GEN_CLUST_INDEX`/],
    [t(`${many(63, "int @index")} s: string @@search([s])`), /more than 64 indexes/],
    [`${t("")} query q() { select id as \`😀\` from T }`, /character past U\+FFFF/],
    [`${t("")} query q() { select id from T \`😀\` }`, /character past U\+FFFF/],
    [`${t("")} query q() { delete from T where id = 1 returning id as \`😀\` }`, /past U\+FFFF/],
    [`${t("")} query q() { ${commonTables(65)} }`, /more than 64 tables/],
    [`${t("")} view \`😀\` { select id from T }`, /character past U\+FFFF/],
    [`enum E { a @value("a ") } ${t("e: E")}`, /ends in a space/],
    ["model T { id: int @id @auto @check(id > 0) }", /read an `@auto` field/],
    ["model T { id: int @id @auto  a: int @computed(id + 1) }", /read an `@auto` field/],
    [link("index: true", '@native(mysql: "int unsigned")'), /same integer type/],
    [
      t("k: long @computed(id + 0) @unique  upK: long @references(T.k, as: up, onUpdate: cascade)"),
      /change of a computed field/,
    ],
    [`${t("")} view V { select a.id from T a ${joins(61)} }`, /more than 61 tables/],
    [link("deferred: true"), /cannot defer/],
    [link("onDelete: setDefault"), /no `setDefault`/],
    [link("onDelete: setNull", "@@check(up <> id)"), /lets no check read/],
    [link("onDelete: cascade", "a: int? @computed(up + 1)"), /lets no computed field/],
  ]) {
    assert.match(refusalsOf(text).join("\n"), message, text);
  }
  const spaced = `${t("")} view V { select id as \` a\` from T }`;
  assert.match(refusalsOf(spaced, "naming: asWritten").join(), /starts or ends with a space/);
});

test("enum values that the collation takes for one are a compile error", () => {
  for (const [collation, one, other, count] of [
    ["utf8mb4_general_ci", "a", "A", 1],
    ["utf8mb4_general_ci", "e", "É", 1],
    ["latin1_swedish_ci", "a", "A", 1],
    ["latin1_swedish_ci", "a", "ä", 0],
    ["utf8mb4_0900_as_ci", "e", "é", 0],
    ["utf8mb4_turkish_ci", "i", "I", 0],
    ["utf8mb4_bin", "a", "A", 0],
  ]) {
    const text = `enum E { one @value("${one}")  other @value("${other}") } ${t("e: E")}`;
    const message = `MySQL takes the values \`${one}\` and \`${other}\` of \`E\` for one, under \`${collation}\`.`;
    assert.equal(refusalsOf(text, `mysqlCollation: "${collation}"`), Array(count).fill(message));
  }
});

test("checks keep the rules that MySQL has and MariaDB has not", () => {
  const [{ up }] = historyOf(`database D { targets: [mysql] }
    model User { id: int @id  roleOn: bool }
    model UserRole { id: int @id  on: bool?  @@check(coalesce(\`on\`, true)) }`);
  const names = [...up.mysql.matchAll(/CONSTRAINT (\S+) CHECK/g)].map(([, name]) => name);
  assert.is(new Set(names).size, 3);
  assert.match(up.mysql, "CHECK (coalesce(`on`, 1) <> 0)");
});

test("two branches that each drop one of a text's two indexes are in conflict", () => {
  const schema = (indexes) =>
    `database D { targets: [mysql] } ${t(`a: string  b: int ${indexes}`)}`;
  const [one, other] = ["@@index([a])", "@@index([b, a])"];
  const base = historyOf(schema(one + other));
  const history = merged(record(base, schema(one)), record(base, schema(other)));
  assert.match(plan(schema(""), history).diagnostics[0].message, "the indexes of `t.a`");
});

test.run();

scenarios(
  "what only MySQL needs",
  (test) => {
    test("the largest tables and keys that compile can be made", async (s) => {
      const widest = (type) => {
        let count = 1;
        for (let stride = 256; stride >= 1; stride /= 2) {
          if (refusalsOf(t(many(count + stride, type))).length === 0) count += stride;
        }
        return many(count, type);
      };
      const types = ["string(768)", "string(50)", "uuid?", "string", "decimal(65, 30)"];
      const models = types.map((type, i) => `model M${i} { id: int @id  ${widest(type)} }`);
      await s.migrate(`${models.join("\n")}
        ${t(`a: string(767) @unique  ${many(3, "string")}  @@unique([f0, f1, f2])  @@softDelete`)}`);
    });

    test("rows that a later step would fail on stop the migration before its first", async (s) => {
      const parent = "model P { id: int @id }";
      await s.migrate(t("a: string  b: int?") + parent);
      await s.run("INSERT INTO t VALUES (1, 'x', 5), (2, 'X', NULL); INSERT INTO p VALUES (5)");
      for (const [fields, message] of [
        ['a: string  b: int?  c: string = "k" @unique', /T\.c has values that occur twice.*"k"/],
        ["z: string @was(a) @collate(nocase) @unique  b: int?", /T\.z has values that occur twice/],
        ["a: string  b: int?  @@unique(lower(a))", /occur twice.*"x"/],
        ["a: string  b: int = 0 @check(b > 0)", /check t_b_check does not allow.*"0"/],
        ["a: string  b: int = 6 @references(P, as: p)", /no row of p has.*"6"/],
        ["a: string  b: int?  c: string(1) @backfill(a || a)", /T\.c has values that are too long/],
        ["a: string  b: int?  c: int @computed(id / (id - 1))", /T\.c/],
      ]) {
        const error = await s.refusal(t(`first: int?  ${fields}`) + parent);
        assert.match(error.message, message);
        assert.match(error.message, "None of it was applied.");
      }
    });

    test("every change restates the whole column", async (s) => {
      const hits = (type) => t(`\n/// Kept.\nhits: ${type} = "0" @collate(nocase)`);
      await s.migrate(hits("string(5)?"));
      await s.migrate(hits("string(5)"));
      assert.match(
        s.script,
        /MODIFY COLUMN `hits` VARCHAR\(5\) COLLATE .* NOT NULL DEFAULT '0' COMMENT 'Kept.'/,
      );
    });

    test("text that gains an index must fit it, and has no limit once it loses it", async (s) => {
      await s.migrate(t("a: string"));
      await s.run("INSERT INTO t VALUES (1, repeat('😀', 255) || ' ')");
      assert.match((await s.refusal(t("a: string @index"))).message, "string to string(255)");
      await s.run("UPDATE t SET a = trim(a)");
      await s.migrate(t("a: string @index"));
      await s.undo();
      await s.run("UPDATE t SET a = a || a");
    });

    test("a foreign key keeps an index under it, in the order of its target's", async (s) => {
      const schema = (index) => `model P { a: int  b: int  @@id([a, b]) }
        ${t(`x: int  y: int  @@references([y, x], P, to: [b, a], as: p, index: false) ${index}`)}`;
      await s.migrate(schema("@@index([x, y, id])"));
      await s.run("INSERT INTO p VALUES (1, 2); INSERT INTO t VALUES (1, 1, 2)");
      await s.migrate(schema(""));
      await s.migrate(schema("@@index([y, x])"));
      assert.match((await s.run("DELETE FROM p").catch((error) => error)).message, "foreign key");
    });

    test("a row numbered 0 keeps its number when the key starts to count", async (s) => {
      await s.migrate(t(""));
      await s.run("INSERT INTO t VALUES (0), (-4), (3)");
      await s.migrate("model T { id: int @id @auto }");
      assert.equal(await s.rows("SELECT id FROM t ORDER BY id"), ["-4", "0", "3"]);
    });

    test("a native type that would round, pad or reorder a value is refused", async (s) => {
      const fields = { d: "decimal(9, 3)", f: "float", at: "datetime", a: "string", b: "string" };
      const schema = (field, native) =>
        t(
          Object.entries(fields)
            .map(
              ([name, type]) =>
                `${name}: ${type} ${name === field ? `@native(mysql: "${native}")` : ""}`,
            )
            .join("\n"),
        );
      await s.migrate(schema());
      await s.run("INSERT INTO t VALUES (1, 1.255, 0.1, '2026-01-01 00:00:00.5', 'a ', 'y,x')");
      for (const [field, unfit, fit] of [
        ["d", "decimal(9, 2)", "decimal(12, 4)"],
        ["d", "tinyint", "double"],
        ["f", "float", "decimal(3, 1)"],
        ["at", "timestamp", "datetime(1)"],
        ["a", "char(2)", "varchar(2)"],
        ["b", "set('x','y')", "set('y','x')"],
      ]) {
        assert.match((await s.refusal(schema(field, unfit))).message, "would not stay the same");
        await s.migrate(schema(field, fit));
        await s.undo();
      }
      assert.equal(await s.rows("SELECT * FROM t"), ["1|1.255|0.1|2026-01-01 00:00:00.500|a |y,x"]);
    });

    test("a column that the server stamps keeps its rule, and its values through a fill", async (s) => {
      const stamp = `= sql("CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP") @native(mysql: "timestamp")`;
      await s.migrate(t(`at: datetime ${stamp}`));
      await s.run("INSERT INTO t VALUES (1, '2001-01-01')");
      await s.migrate(t(`at: datetime? ${stamp}  n: int @backfill(id)`));
      assert.equal(await s.rows("SELECT year(at), n FROM t"), ["2001|1"]);
    });

    test("a change that would damage something made by hand is refused, naming it", async (s) => {
      await s.migrate(t("a: int  b: bool  c: datetime  d: int"));
      await s.run(`CREATE VIEW hand_view AS SELECT a FROM t; CREATE INDEX hand_index ON t (b, id);
        CREATE TRIGGER hand_trigger BEFORE INSERT ON t FOR EACH ROW SET new.D = 1;
        ALTER TABLE t MODIFY c datetime(3) NOT NULL ON UPDATE current_timestamp(3), MODIFY a int NOT NULL CHECK (a > 0)`);
      for (const [text, name] of [
        [t("z: int @was(a)  b: bool  c: datetime  d: int"), "hand_view"],
        [t('a: int  b: bool  c: datetime  d: int  @@table("u")'), "hand_view"],
        ["model Other { other: string @id }", "hand_view"],
        [t("a: int  b: string  c: datetime  d: int"), "hand_index"],
        [t("a: int  b: bool  c: datetime"), "hand_trigger"],
        [t("a: int  b: bool  c: datetime?  d: int"), "c"],
        [t("a: long  b: bool  c: datetime  d: int"), "a"],
      ]) {
        assert.match((await s.refusal(text)).message, new RegExp(`not in the schema.*"${name}"`));
      }
    });

    test("names change hands under a computed field, a check and a partial index", async (s) => {
      const rest = (x, y) => `sum: int @computed(${x} * 2 + ${y})  more: int @computed(sum + 1)
        @@check(${x} < ${y})  @@unique([${x}], where: ${y} > 0)`;
      await s.migrate(t(`a: int  b: int  ${rest("a", "b")}`));
      await s.run("INSERT INTO t (id, a, b) VALUES (1, 1, 5)");
      await s.rows("SELECT a FROM t AS other");
      await s.migrate(t(`b: int @was(a)  a: int @was(b)  ${rest("b", "a")}`));
      await s.run("UPDATE t SET b = 2");
      assert.equal(await s.rows("SELECT a, b, more FROM t"), ["5|2|10"]);
    });

    test("JSON columns are renamed with their own checks, even just after a read under an alias", async (s) => {
      await s.migrate(t("a: json  b: json  c: int"));
      await s.rows("SELECT a FROM t AS other");
      await s.migrate(t("b: json @was(a)  c: json @was(b)  a: int @was(c)"));
      await s.undo();
    });

    test("migrations from before the target was added run without what it cannot do", async (s) => {
      const old = `tags: int[] @index  cash: decimal(30, 2)
        up: int? @references(T, as: parent, onDelete: setNull, deferred: true)  @@check(up <> id)`;
      const [recorded] = historyOf(`database D { targets: [postgres] } ${t(old)}`);
      const now = t("tags: int[]  cash: decimal(30, 2)  up: int? @references(T, as: parent)");
      const [up] = missingScripts(schemaOf(s.db.declare(now)), [recorded]);
      s.recorded = [{ ...recorded, up: { mysql: up.text } }];
      await s.migrate(now);
    });

    test("a table whose columns all go keeps its rows", async (s) => {
      await s.migrate("model T { a: int  @@keyless }");
      await s.run("INSERT INTO t VALUES (1), (2)");
      await s.migrate("model T { a: bytes?  @@keyless }");
      assert.equal(await s.rows("SELECT a FROM t"), ["null", "null"]);
    });
  },
  ["mysql"],
);
