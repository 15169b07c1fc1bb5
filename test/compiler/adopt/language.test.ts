// The words of the language that exist for adopted databases, through DDL and migrations.
import * as assert from "uvu/assert";
import { recordedSnapshot } from "../../../compiler/migration-planner/index.js";
import { findDrift } from "../../support/compiler.js";
import { schemaOf } from "../migrate/support/history.js";
import { scenarios } from "../migrate/support/scenario.js";

async function assertNoDrift({ db, target, recorded }) {
  assert.equal((await findDrift(db.driver, target, recordedSnapshot(recorded))).differences, []);
}

scenarios("existing tables", (test) => {
  test("sql(...) expressions follow a column through a rename and a change of type", async (scenario) => {
    const schema = (name, type, hint = "") => `model Item {
      id: int @id
      ${name}: ${type} @check(sql("${name} > 0 or id = 9")) ${hint}
      twice: long @computed(sql("${name} * 2"))
      @@unique([sql("abs(${name})")], where: sql("id < 5 or id > 6"))
      @@softDelete
    }`;
    await scenario.migrate(schema("size", "int"));
    await scenario.run(
      "insert into item (id, size, deleted_at) values (1, 4, '2020-01-01 00:00:00'), (2, 4, null)",
    );
    await scenario.migrate(schema("width", "long", "@was(size)"));
    assert.equal(await scenario.rows("select width, twice from item order by id"), ["4|8", "4|8"]);
    await assertNoDrift(scenario);
    await scenario.undo();
  });

  test("a column's default is its own, and ids of the program's leave it none", async (scenario) => {
    const schema = (more) => `model Item { id: int @id  ${more} }`;
    await scenario.migrate(
      schema(
        "a: int? = 1 @columnDefault(2)  b: int? = 1 @columnDefault(null)  c: string? = cuid()  d: datetime? @updatedAt",
      ),
    );
    await scenario.run("insert into item (id) values (1)");
    assert.equal(await scenario.rows("select a, b, c, d from item"), ["2|null|null|null"]);
    assert.match((await scenario.refusal(schema("e: string = cuid()"))).message, "Item.e");
  });

  test("names can stay as written", async (scenario) => {
    await scenario.migrate(`database D { targets: [${scenario.target}] naming: asWritten }
      type Place { postCode: string? }
      model OrderLine { lineId: int @id  shipTo: Place  @@softDelete }`);
    assert.equal(
      await scenario.rows(
        'select l."lineId", l."shipTo_postCode", l."deletedAt" from "OrderLine" l',
      ),
      [],
    );
  });

  test("a reference can gain and lose its foreign key", async (scenario) => {
    const schema = (option) =>
      `model A { id: int @id }  model B { id: int @id  aId: int @references(A${option}) }`;
    await scenario.migrate(schema(", constraint: false"));
    await scenario.run("insert into b values (1, 7)");
    await scenario.refusal(schema(""));
    await scenario.run("insert into a values (7)");
    await scenario.migrate(schema(""));
    await scenario.undo();
  });
});

scenarios(
  "index kinds and collations",
  (test) => {
    const schema = (settings, fields) =>
      `database D { targets: [postgres] ${settings} }  model Item { id: int @id  ${fields} }`;

    test("a change of kind or of operator class makes the index anew", async (scenario) => {
      for (const options of ["using: gin", 'using: gin, ops: "jsonb_path_ops"', "using: hash"]) {
        await scenario.migrate(schema("", `doc: json @index(${options})`));
        await assertNoDrift(scenario);
      }
      assert.match(scenario.script, "USING hash");
    });

    test("text can be left to the database's collation, and taken back", async (scenario) => {
      const fields = "name: string(9)  tags: string[]";
      const collations = () =>
        scenario.rows(
          "select collation_name from information_schema.columns where table_name = 'item' and column_name <> 'id'",
        );
      await scenario.migrate(schema("collation: database", fields));
      await scenario.run("insert into item values (1, 'a', '{b}')");
      assert.equal(await collations(), ["null", "null"]);
      await scenario.migrate(schema("", fields));
      assert.equal(await collations(), ["C", "C"]);
    });
  },
  ["postgres"],
);

scenarios(
  "what MySQL's tables have",
  (test) => {
    const schema = (targets, body, settings = "") =>
      `database D { targets: [${targets}] ${settings} } ${body}`;

    test("an index's name may be in use elsewhere, if every target allows it", async (scenario) => {
      const tables = (name) => `model A { id: int @id  x: int @index(name: "b") }
        model B { id: int @id  x: int @unique(name: "b")  y: int @index(name: "${name}") }`;
      await scenario.migrate(schema("mysql", tables("a_pkey")));
      await scenario.migrate(schema("mysql", tables("other")));
      assert.throws(() => schemaOf(schema("mysql", tables("B"))), /database name `B`/);
      assert.throws(() => schemaOf(schema("mysql, sqlite", tables("c"))), /database name `b`/);
    });

    test("mysqlCollation is that of text and enums that have no other", async (scenario) => {
      const body = `enum E { a }  model Item { id: int @id  name: string(9)  kind: E @check(kind = a)
        own: string @collate(mysql: "ascii_bin")  host: string @native(mysql: "inet6") }`;
      await scenario.migrate(schema("mysql, postgres", body, 'mysqlCollation: "latin1_bin"'));
      const collations = await scenario.rows(`select collation_name from information_schema.columns
        where table_schema = database() and table_name = 'item' order by ordinal_position`);
      assert.equal(collations, ["null", "latin1_bin", "latin1_bin", "ascii_bin", "null"]);
      assert.not.match(scenario.recorded.at(-1).up.postgres, '"kind" COLLATE');
    });

    test("the texts in a @native type cannot reach past it", () => {
      const native = (type) =>
        schema("mysql", `model A { id: string @id @native(mysql: "${type}") }`);
      schemaOf(native("set('a)', 'it''s')"));
      for (const type of ["set('a'), b int", "set('a)", String.raw`set('a\\', '), b int (')`]) {
        assert.throws(() => schemaOf(native(type)), /SQL type/);
      }
    });
  },
  ["mysql"],
);
