// A server that refuses any table without a primary key, as clusters and many hosted ones do.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { test } from "uvu";
import { backends, mysql } from "../../support/backends.js";
import { startMariadb } from "../../support/mariadb-server.js";
import { buildProject } from "../../support/project.js";
import { scenarios } from "./support/scenario.js";

const FIRST = "id: int @id @auto  code: string(9)  n: int";

/** The fields of T after the change, a query, and its rows. */
const CHANGES = {
  "another column": ["id: int  code: string(9) @id  n: int", "id, code", ["1|b", "2|a"]],
  "a pair": ["id: int  code: string(9)  n: int  @@id([code, id])", "id, code", ["1|b", "2|a"]],
  "another numbered column": ["id: int  code: string(9)  n: int @id @auto", "n", ["7", "8"]],
  "a new numbered column": [
    "serial: int @id @auto  id: int  code: string(9)  n: int",
    "serial, code",
    ["1|b", "2|a"],
  ],
  "a new column that is filled": [
    "id: int  code: string(9)  n: int  twice: int @id @backfill(n * 2)",
    "twice",
    ["14", "16"],
  ],
  "another column, as the old one goes": ["code: string(9) @id  n: int", "code", ["a", "b"]],
  "another column, as the old one turns optional": [
    "id: int?  code: string(9) @id  n: int",
    "id, code",
    ["1|b", "2|a"],
  ],
  "a new numbered column, as the old one goes": [
    "serial: int @id @auto  code: string(9)  n: int",
    "serial, code",
    ["1|b", "2|a"],
  ],
  "itself with other values": ["id: string(20) @id  code: string(9)  n: int", "id", ["1", "2"]],
};

if (backends.includes(mysql)) {
  const server = await startMariadb({ settings: ["innodb-force-primary-key=1"] });
  process.env.DSM_TEST_MYSQL = server.url;

  function define(scenario) {
    async function start(db) {
      await db.migrate(`model T { ${FIRST} }`);
      await db.run("insert into t (code, n) values ('b', 7), ('a', 8)");
    }
    for (const [name, [fields, columns, rows]] of Object.entries(CHANGES)) {
      scenario(`the key becomes ${name}`, async (db) => {
        await start(db);
        await db.migrate(`model T { ${fields} }`);
        equal(await db.rows(`select ${columns} from t order by 1`), rows);
        await db.undo();
        equal(await db.rows("select code, n from t order by n"), ["b|7", "a|8"]);
        await db.run("insert into t (code, n) values ('c', 9)");
        equal(await db.rows("select count(distinct id) from t"), ["3"]);
      });
    }
    scenario("a key whose columns stay is replaced in one statement", async (db) => {
      await start(db);
      await db.migrate(`model T { ${CHANGES["a pair"][0]} }`);
      match(db.script, /DROP PRIMARY KEY,\s+ADD PRIMARY KEY \(`code`, `id`\);/);
    });
  }
  scenarios("a required primary key", define, ["mysql"]);

  test("the tables that DataSmith makes for itself have keys", async () => {
    const project = await buildProject(`database D { targets: [mysql] }
      single Settings { volume: int = 3 }
      model Post { id: int @id  text: string  @@search([text]) }
      seed posts { Post { id: 1, text: "first" } }`);
    await using db = (await project.open(mysql, { externalChanges: true })).db;
    await db.seed();
    equal([await db.post.count(), (await db.settings.set({ volume: 4 })).volume], [1, 4]);
  });
  test.after(() => server.stop());
}

test.run();
