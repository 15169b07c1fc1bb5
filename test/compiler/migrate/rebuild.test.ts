import * as assert from "uvu/assert";
import { historyOf } from "./support/history.js";
import { runScript } from "./support/run-script.js";
import { scenarios } from "./support/scenario.js";

// Tables that another tool made, or that were changed by hand, going through SQLite's rebuild.

const OWNER = "model Owner { id: int @id }";
const pet = (fields) => `${OWNER} model Pet { ${fields} }`;
const PET = "id: int @id @auto  name: string  ownerId: int? @references(Owner, index: false)";

const FOREIGN = `
  CREATE TABLE owner (id INTEGER PRIMARY KEY);
  CREATE TABLE [Pet] ( -- made elsewhere, (by hand
    id integer primary key autoincrement,
    \`name\` VARCHAR(45) NOT NULL ON CONFLICT IGNORE UNIQUE CHECK (name <> ''), -- a comment, too
    owner_id INT REFERENCES owner (id) ON DELETE SET DEFAULT NOT DEFERRABLE DEFAULT NULL,
    extra NUMERIC DEFAULT (1 + 1),
    shout TEXT AS (upper(name)),
    CHECK (extra > 0) CONSTRAINT pair UNIQUE (extra, id)
  );
  INSERT INTO owner VALUES (1);
  INSERT INTO pet (id, name, owner_id, extra) VALUES (7, 'Rex', 1, 2.5);`;

const migrate = (s, before, after) => runScript(s.db.driver, historyOf(before, after)[1].up.sqlite);
const failureOf = (promise) =>
  promise.then(
    () => "",
    (error) => error.message,
  );
const foreignKeys = (s) => s.rows(`SELECT "from", on_delete FROM pragma_foreign_key_list('pet')`);

scenarios(
  "rebuild",
  (test) => {
    test("keeps the columns and constraints that the schema does not know", async (s) => {
      await s.run(FOREIGN);
      await migrate(
        s,
        pet(PET),
        pet(
          "id: long @id @auto  name: string?  ownerId: int? = 1 @references(Owner, index: false)",
        ),
      );
      assert.equal(await s.rows("SELECT * FROM pet"), ["7|Rex|1|2.5|REX"]);
      assert.equal(await foreignKeys(s), ["owner_id|SET DEFAULT"]);
      for (const [values, failure] of [
        ["'Rex', 1", "UNIQUE"],
        ["'', 1", "CHECK"],
        ["'Bo', 0", "CHECK"],
      ]) {
        assert.match(
          await failureOf(s.run(`INSERT INTO pet (name, extra) VALUES (${values})`)),
          failure,
        );
      }
      await s.run("INSERT INTO pet (name) VALUES (NULL)");
      assert.equal(await s.rows("SELECT id, owner_id, extra FROM pet WHERE name IS NULL"), [
        "8|1|2",
      ]);
    });

    test("changes and drops a foreign key that has no name", async (s) => {
      await s.run(FOREIGN);
      await migrate(s, pet(PET), pet(PET.replace("index:", "onDelete: cascade, index:")));
      assert.equal(await foreignKeys(s), ["owner_id|CASCADE"]);
      await s.run(`DROP TABLE pet; DROP TABLE owner; ${FOREIGN}`);
      await migrate(s, pet(PET), pet(PET.replace(/@references.*/, "")));
      assert.equal(await foreignKeys(s), []);
    });

    test("replaces a key that has no name", async (s) => {
      await s.run(
        "CREATE TABLE pet (id INT NOT NULL PRIMARY KEY, name TEXT NOT NULL) WITHOUT ROWID; INSERT INTO pet VALUES (1, 'a')",
      );
      await migrate(s, pet("id: int @id  name: string"), pet("id: int  name: string @id"));
      assert.equal(await s.rows("SELECT name FROM pragma_table_info('pet') WHERE pk"), ["name"]);
      assert.equal(await s.rows("SELECT wr FROM pragma_table_list('pet')"), ["1"]);
    });

    test("keeps hidden rowids", async (s) => {
      await s.migrate(pet("name: string @id  age: int"));
      await s.run("INSERT INTO pet (rowid, name, age) VALUES (40, 'a', 1)");
      await s.migrate(pet("name: string @id  age: int?"));
      assert.equal(await s.rows("SELECT rowid FROM pet"), ["40"]);
    });

    test("never lets a table's own ON CONFLICT drop a row", async (s) => {
      await s.run(
        "CREATE TABLE pet (id INTEGER PRIMARY KEY, name TEXT UNIQUE ON CONFLICT REPLACE); INSERT INTO pet VALUES (1, 'a'), (2, 'A')",
      );
      const failure = await failureOf(
        migrate(
          s,
          pet("id: int @id  name: string?"),
          pet("id: int @id  name: string? @collate(nocase)"),
        ),
      );
      assert.match(failure, "UNIQUE constraint failed: pet.name");
      assert.equal(await s.rows("SELECT count(*) FROM pet"), ["2"]);
    });

    for (const [subject, sql] of [
      ["the index hand_age", "CREATE INDEX hand_age ON pet (age)"],
      ["the view hand_ages", "CREATE VIEW hand_ages AS SELECT age FROM pet"],
      [
        "an INSERT trigger on owner",
        "CREATE TRIGGER hand_t AFTER INSERT ON owner BEGIN UPDATE pet SET age = 0; END",
      ],
    ]) {
      test(`refuses to break ${subject}`, async (s) => {
        await s.migrate(pet("id: int @id  name: string  age: int"));
        await s.run(sql);
        assert.match(
          (await s.refusal(pet("id: int @id  name: string?"))).message,
          `would break ${subject}`,
        );
      });
    }

    test("takes an edited copy, and refuses a statement that it would pass over", async (s) => {
      const steps = ["int", "int?"].map((age) => pet(`name: string @id  age: ${age}`));
      const script = historyOf(...steps)[1].up.sqlite;
      await s.migrate(steps[0]);
      await s.run("INSERT INTO pet VALUES ('rex', 1)");
      const stray = script.replace("-- dsm:end", "UPDATE pet SET age = 2;\n$&");
      assert.match(await failureOf(runScript(s.db.driver, stray)), "has to come after `dsm:end`");
      await runScript(s.db.driver, script.replace('SELECT "name"', 'SELECT upper("name")'));
      assert.equal(await s.rows("SELECT * FROM pet"), ["REX|1"]);
    });

    test("keeps the rows of a table whose every column is replaced", async (s) => {
      await s.migrate(pet("a: bytes  @@keyless"));
      await s.run("INSERT INTO pet VALUES (x'00'), (x'01')");
      await s.migrate(pet("a: int = 4  @@keyless"));
      assert.equal(await s.rows("SELECT * FROM pet"), ["4", "4"]);
    });

    test("gives a new integer key its default, and not a number", async (s) => {
      await s.migrate(pet("a: int  @@keyless"));
      await s.run("INSERT INTO pet VALUES (5)");
      await s.migrate(pet("a: int  id: int = 42 @id"));
      assert.equal(await s.rows("SELECT * FROM pet"), ["5|42"]);
    });

    test("is also plain SQL that another tool can run", async (s) => {
      const schema = (name) =>
        pet(`id: int @id @auto  name: ${name} @index  bio: string  @@search([bio])`);
      const [, second] = historyOf(schema("string"), schema("string?"));
      await s.migrate(schema("string"));
      await s.run(`INSERT INTO pet VALUES (1, 'Rex', 'dog'); BEGIN; ${second.up.sqlite} COMMIT`);
      assert.equal(await s.db.structure(), await s.db.freshStructure(JSON.parse(second.snapshot)));
      assert.equal(await s.rows("SELECT * FROM pet"), ["1|Rex|dog"]);
    });
  },
  ["sqlite"],
);
