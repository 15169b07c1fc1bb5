import * as assert from "uvu/assert";
import { missingScripts } from "../../support/compiler.js";
import { historyOf, schemaOf } from "./support/history.js";
import { runScript } from "./support/run-script.js";
import { scenarios } from "./support/scenario.js";
import { storage } from "./support/storage.js";

const player = (fields) => `model Player { id: int @id  ${fields} }`;

scenarios("guards", (test) => {
  test("a required field with no value is refused on a table with rows, naming both", async (s) => {
    await s.migrate(player(""));
    await s.run("INSERT INTO player VALUES (1)");
    const error = await s.refusal(player("name: string"));
    assert.match(error.message, "Player.name is required, but the table player has rows");
    assert.match(error.message, "default or a @backfill");
    assert.equal([error.model, error.fields], ["Player", ["name"]]);
    await s.run("DELETE FROM player");
    await s.migrate(player("name: string"));
  });

  test("a backfill that leaves a null is refused", async (s) => {
    await s.migrate(player("nick: string?"));
    await s.run("INSERT INTO player VALUES (1, 'a'), (2, NULL)");
    const error = await s.refusal(
      player("nick: string?  name: string? @backfill(nick)  tag: string @backfill(name)"),
    );
    assert.match(error.message, "Player.tag is required, but its backfill is null");
  });

  test("a value that would be cut or rounded is refused, and shown", async (s) => {
    await s.migrate(player("name: string  cash: decimal(9, 3)"));
    await s.run("INSERT INTO player VALUES (1, 'abc  ', 1.255)");
    assert.match(
      (await s.refusal(player("name: string(3)  cash: decimal(9, 3)"))).message,
      '"abc  "',
    );
    assert.match((await s.refusal(player("name: string  cash: decimal(9, 2)"))).message, '"1.255"');
    await s.refusal(player("name: json  cash: decimal(9, 3)"));
  });

  test("a native type may not change a value either", async (s) => {
    const native =
      'code: string @native(sqlite: "INTEGER", postgres: "varchar(2)", mysql: "varchar(2)")';
    await s.migrate(player("code: string"));
    await s.run("INSERT INTO player VALUES (1, '007')");
    assert.match((await s.refusal(player(native))).message, '"007"');
    await s.run("UPDATE player SET code = '7'");
    await s.migrate(player(native));
    await s.undo();
    assert.equal(await s.rows("SELECT code FROM player WHERE code = '7'"), ["7"]);
  });

  test("a native number converts by its value, not by its text", async (s) => {
    await s.migrate(
      player(
        'cash: decimal(9, 2) @native(sqlite: "NUMERIC", postgres: "numeric", mysql: "decimal(20, 9)")',
      ),
    );
    await s.run("INSERT INTO player VALUES (1, 1.5)");
    await s.migrate(player("cash: decimal(9, 2)"));
    assert.equal(await s.rows("SELECT id FROM player WHERE cash = 1.5"), ["1"]);
  });

  test("a member that rows hold cannot be removed", async (s) => {
    const schema = (members) => `enum Rank { ${members} } ${player("ranks: Rank[]")}`;
    await s.migrate(schema("low, high"));
    await s.run(
      `INSERT INTO player VALUES (1, '${s.target === "postgres" ? "{high}" : '["high"]'}')`,
    );
    assert.match((await s.refusal(schema("low"))).message, /Player\.ranks.*high/);
    await s.migrate(schema("high"));
  });

  test("encryption cannot be added, removed or retyped while the column holds values", async (s) => {
    await s.migrate(player("pin: int?  key: string(9)? @encrypted"));
    await s.run("INSERT INTO player VALUES (1, 1234, 'k1:abc')");
    for (const [fields, reason] of [
      [
        "pin: int? @encrypted  key: string(9)? @encrypted",
        /Player\.pin .*cannot encrypt.*second field/,
      ],
      ["pin: int?  key: string(9)?", /Player\.key .*cannot decrypt/],
      ["pin: int?  key: int? @encrypted", /Player\.key .*cannot change their type/],
    ]) {
      assert.equal(s.plan(player(fields)).losses, []);
      const { message } = await s.refusal(player(fields));
      assert.match(message, reason);
      assert.not.match(message, /1234|k1:abc/);
    }
    await s.run("UPDATE player SET pin = NULL");
    await s.migrate(player("pin: int? @encrypted  secret: string? @encrypted @was(key)"));
    assert.equal(await s.rows("SELECT pin, secret FROM player"), ["null|k1:abc"]);
  });

  test("a required encrypted field is not filled with its default in the clear", async (s) => {
    await s.migrate(player(""));
    await s.run("INSERT INTO player VALUES (1)");
    assert.match(
      (await s.refusal(player('pin: string = "0" @encrypted'))).message,
      "Leave it optional",
    );
  });
});

scenarios("changes", (test) => {
  test("a backfill reads renamed, converted, defaulted and backfilled fields", async (s) => {
    await s.migrate(player("name: string  level: string"));
    await s.run("INSERT INTO player VALUES (1, 'Ann', '7'), (2, 'Bo', '10')");
    await s.migrate(
      player(`
      total: int @backfill(level * 2 + bonus)
      nick: string @was(name)
      level: int
      bonus: int = 100
      slug: string = "none" @backfill(lower(nick) || '-' || cast(total as string))
      token: uuid = uuid() @unique
      copy: uuid @backfill(token)`),
    );
    const sql = "SELECT total, slug FROM player WHERE token = copy ORDER BY id";
    assert.equal(await s.rows(sql), ["114|ann-114", "120|bo-120"]);
  });

  test("a field added to an optional embedded type fills only the rows that have it", async (s) => {
    const schema = (more) => `type Address { city: string ${more} } ${player("home: Address?")}`;
    await s.migrate(schema(""));
    await s.run("INSERT INTO player VALUES (1, 'Oslo'), (2, NULL)");
    assert.match((await s.refusal(schema("zip: string"))).message, "Player.home.zip is required");
    await s.migrate(schema('land: string = "no"'));
    assert.equal(await s.rows("SELECT home_land FROM player ORDER BY id"), ["no", "null"]);
  });

  test("a backfill in an optional embedded type reads its neighbours, where there are any", async (s) => {
    const schema = (more) => `type A { city: string ${more} } ${player("home: A?  work: A?")}`;
    await s.migrate(schema(""));
    await s.run("INSERT INTO player VALUES (1, 'Oslo', NULL), (2, NULL, 'Rome')");
    await s.migrate(schema("code: string @backfill(coalesce(upper(city), 'none'))"));
    const sql = "SELECT home_code, work_code FROM player ORDER BY id";
    assert.equal(await s.rows(sql), ["OSLO|null", "null|ROME"]);
  });

  test("a @was inside a document renames the stored keys, and keeps all else", async (s) => {
    const schema = (spot, trip, path) => `type Spot { ${spot} } type Trip { ${trip} }
      ${player(`value: json<Trip[]>?  first: string? @computed(json_text(value, "$[0].${path}"))`)}`;
    const stored = async () => {
      const sql = `SELECT CAST(value AS ${s.target === "mysql" ? "CHAR" : "TEXT"}) FROM player ORDER BY id`;
      return (await s.rows(sql)).map((text) => JSON.parse(text));
    };
    const long = 'é😀\\"\n'.repeat(20_000);
    const rows = (city, x, y, home, stops) => [
      [
        { [home]: { [city]: "Oslo", [x]: 0.1 + 0.2, [y]: null }, [stops]: [], 'a"b': { city: 1 } },
        { [home]: null, [stops]: [{ [city]: long, [y]: 1e21 }, {}, { [city]: "[1]", [x]: 2 }] },
        { [stops]: null },
      ],
      [],
      null,
    ];
    const before = rows("city", "x", "y", "home", "stops");
    await s.migrate(
      schema(
        "city: string?  x: float?  y: float?",
        "home: Spot?  stops: json<Spot[]>?",
        "home.city",
      ),
    );
    const withLeftover = structuredClone(before);
    withLeftover[0][1].stops[1].Größe = "of a field that went long ago";
    for (const [id, row] of withLeftover.entries()) {
      const value = row && `'${JSON.stringify(row)}'`;
      await s.run(`INSERT INTO player (id, value) VALUES (${id}, ${value})`);
    }
    const renamed = schema(
      "Größe: string? @was(city)  y: float? @was(x)  x: float? @was(y)",
      "base: Spot? @was(home)  stops: json<Spot[]>?",
      "base.Größe",
    );
    assert.equal(s.plan(renamed).losses, []);
    await s.migrate(renamed);
    assert.equal(await stored(), rows("Größe", "y", "x", "base", "stops"));
    assert.equal(await s.rows("SELECT first FROM player WHERE id = 0"), ["Oslo"]);
    await s.undo();
    assert.equal(await stored(), before);
  });

  test("a carriage return in a default or a backfill outlives the reading of its script", async (s) => {
    await s.migrate(player(""));
    await s.run("INSERT INTO player VALUES (1)");
    await s.migrate(player(String.raw`a: string = "\\r\r\n'"`));
    assert.not.match(s.script, "\r");
    await s.migrate(player(String.raw`a: string = "\\r\r\n'"  b: string @backfill(a || "\r")`));
    assert.not.match(s.script, "\r");
    assert.equal(await s.rows("SELECT b FROM player"), ["\\r\r\n'\r"]);
  });

  test("a check of an adopted table can go, whether or not it has a name", async (s) => {
    const named = (name) => (s.target === "sqlite" ? "" : `CONSTRAINT ${name}`);
    await s.run(`CREATE TABLE player (id integer PRIMARY KEY, a integer NOT NULL, b integer NOT NULL,
      ${named("low")} CHECK((A)>0), ${named("high")} CHECK (b < 9))`);
    const fields = 'a: int  b: int  @@check(b < 9, name: "high")';
    const versions = [
      `${fields} @@check(a > 0, name: "low")`,
      fields.replace("a: int", "c: int @was(a)"),
    ];
    const [, change] = historyOf(...versions.map((text) => s.db.declare(player(text))));
    await runScript(s.db.driver, change.up[s.target]);
    await s.run("INSERT INTO player VALUES (1, -1, 1)");
    const error = await s.run("INSERT INTO player VALUES (2, 1, 9)").catch((thrown) => thrown);
    assert.match(error.message, /constraint/i);
  });

  test("an embedded field, its members and its prefix can be renamed", async (s) => {
    await s.migrate(`type A { city: string } ${player("home: A")}`);
    await s.run("INSERT INTO player VALUES (1, 'Oslo')");
    await s.migrate(`type A { city: string } ${player("house: A @was(home)")}`);
    await s.migrate(`type B { town: string @was(city) } ${player("house: B @was(home)")}`);
    await s.migrate(`type B { town: string } ${player('house: B @prefix("h_")')}`);
    assert.equal(await s.rows("SELECT h_town FROM player"), ["Oslo"]);
  });

  test("nested optional embedded fields change without inventing one", async (s) => {
    const schema = (more) =>
      `type Geo { lat: int ${more} } type A { city: string  geo: Geo? ${more} } ${player("home: A?")}`;
    await s.migrate(schema(""));
    await s.run("INSERT INTO player VALUES (1, 'Oslo', 60), (2, 'Rome', NULL), (3, NULL, NULL)");
    await s.migrate(schema("rank: int @backfill(7)"));
    const sql = "SELECT home_rank, home_geo_rank FROM player ORDER BY id";
    assert.equal(await s.rows(sql), ["7|7", "7|null", "null|null"]);
    await s.undo();
  });

  test("a @was left in place does not claim a later field of the old name", async (s) => {
    await s.migrate(player("title: string"));
    await s.run("INSERT INTO player VALUES (1, 'Ann')");
    await s.migrate(player("name: string @was(title)"));
    await s.migrate(player('name: string @was(title)  title: string = "Dr"'));
    await s.migrate(player('name: string @was(title)  title: string = "Dr"  age: int?'));
    assert.equal(await s.rows("SELECT name, title FROM player"), ["Ann|Dr"]);
  });

  test("a rename that was confirmed needs no @was", async (s) => {
    await s.migrate(player("title: string"));
    await s.run("INSERT INTO player VALUES (1, 'Ann')");
    const renames = s.plan(player("name: string")).renameCandidates;
    await s.migrate(player("name: string"), { renames });
    assert.equal(await s.rows("SELECT name FROM player"), ["Ann"]);
  });

  test("names may swap, or change only their case", async (s) => {
    await s.migrate("model A { id: int @id  x: int  y: int }  model B { id: int @id }");
    await s.run("INSERT INTO a VALUES (1, 2, 3)");
    const schema = (mapped) => `model A { id: int @id  @@was(B) }
      model B { id: int @id  x: int @was(y)  y: int @was(x) ${mapped} @@was(A) }`;
    await s.migrate(schema(""));
    await s.migrate(schema('@column("Y") @@table("B")'));
    assert.equal(await s.rows('SELECT x, "Y" FROM "B"'), ["3|2"]);
  });

  test("a changed @stored converts the instants", async (s) => {
    await s.migrate(player("seen: datetime"));
    const seen = storage[s.target].literal("2026-01-31T13:05:00.250Z", { kind: "datetime" });
    await s.run(`INSERT INTO player VALUES (1, ${seen})`);
    await s.migrate(player("seen: datetime @stored(epochMillis)"));
    assert.equal(await s.rows("SELECT seen FROM player"), [
      String(Date.parse("2026-01-31T13:05:00.250Z")),
    ]);
    await s.refusal(player("seen: datetime @stored(epochSeconds)"));
  });

  test("a model becomes a single, and gains and loses soft deletion", async (s) => {
    await s.migrate("model Settings { id: int = 1 @id  volume: int = 3 }");
    await s.run("INSERT INTO settings VALUES (5, 8)");
    await s.migrate("single Settings { volume: int = 3 }");
    assert.equal(await s.rows("SELECT dsm_key, volume FROM settings"), ["1|8"]);
    await s.undo();
    await s.migrate(`model Settings { id: int = 1 @id  volume: int = 3 @unique
      parentId: int? @references(Settings, onDelete: cascade)  @@softDelete  @@audit(by: true) }`);
    await s.undo();
    assert.equal(await s.rows("SELECT volume FROM settings"), ["8"]);
  });

  test("tables that refer to each other come and go together", async (s) => {
    const deferred = s.target === "mysql" ? "" : ", deferred: true";
    await s.migrate(`model A { id: int @id  bId: int? @references(B${deferred}) }
      model B { id: int @id  aId: int @references(A) }`);
    await s.run(
      "INSERT INTO a VALUES (1, NULL); INSERT INTO b VALUES (2, 1); UPDATE a SET b_id = 2",
    );
    await s.undo();
  });

  test("undoing a drop brings a required field back blank, and says so", async (s) => {
    await s.migrate(player("name: string"));
    await s.run("INSERT INTO player VALUES (1, 'Ann')");
    await s.migrate(player(""));
    assert.match(s.recorded[1].down[s.target], "-- dsm:destructive Player.name comes back without");
    await s.undo();
    assert.equal(await s.rows("SELECT id, name FROM player"), ["1|"]);
  });

  test("a field that comes back may be filled with a member that comes back", async (s) => {
    await s.migrate(`enum Rank { low, high } ${player("rank: Rank")}`);
    await s.run("INSERT INTO player VALUES (1, 'high')");
    await s.migrate(`enum Rank { high } ${player("")}`);
    await s.undo();
    assert.equal(await s.rows("SELECT rank FROM player"), ["low"]);
  });

  test("a unique field of an adopted table may be a constraint, not an index", async (s) => {
    const unique = 'a: int @unique  b: int  @@unique([b, a], name: "pair")';
    const alone = s.target === "mysql" ? ", CONSTRAINT player_a_key UNIQUE (a)" : "UNIQUE";
    await s.run(`CREATE TABLE player (id integer PRIMARY KEY, a integer NOT NULL ${alone},
      b integer NOT NULL, CONSTRAINT pair UNIQUE (b, a)); INSERT INTO player VALUES (1, 1, 1)`);
    const fewer = 'c: int @was(a)  b: int  @@unique([b, c], name: "twins")';
    const [, change] = historyOf(...[unique, fewer].map((text) => s.db.declare(player(text))));
    await runScript(s.db.driver, change.up[s.target]);
    await s.run("INSERT INTO player VALUES (2, 1, 2)");
    const error = await s.run("INSERT INTO player VALUES (3, 1, 2)").catch((thrown) => thrown);
    assert.match(error.message, /unique|duplicate/i);
    assert.equal(await s.rows("SELECT * FROM player ORDER BY id"), ["1|1|1", "2|1|2"]);
  });

  test("a target added later runs the earlier migrations, less what it cannot say", async (s) => {
    const only = (target, text) => `database D { targets: [${target}] } ${text}`;
    const schema = (check) =>
      `${player(`cash: decimal(30, 2) ${check}`)} view Rich { select id from Player }`;
    const first =
      s.target === "sqlite"
        ? only("postgres", schema("@check(cash * cash > 0)"))
        : only("sqlite", schema(""));
    const [recorded] = historyOf(first);
    const [up] = missingScripts(schemaOf(s.db.declare(schema(""))), [recorded]);
    s.recorded = [{ ...recorded, up: { ...recorded.up, [s.target]: up.text } }];
    await s.migrate(schema(""));
    assert.equal(await s.rows("SELECT count(*) FROM rich"), ["0"]);
  });

  test("names, defaults and comments stay text", async (s) => {
    const odd = "`a\"b'; --*/ \\ $$`";
    const schema = (more) => `/// x, */ 'y'\n/// dsm:end\nmodel \`select; "\` { id: int @id
      /// one, two\n ${odd}: string = "l1\\r\\n-- dsm:no-transaction\\n';\\\\" @column("o\\"; ,(") ${more} }`;
    await s.migrate(schema("\n/// last, one\n__proto__: int?"));
    await s.migrate(schema("@unique  constructor: datetime = now()"));
    await s.run('INSERT INTO "select;_""" (id) VALUES (1)');
    assert.equal(await s.rows('SELECT "o""; ,(" FROM "select;_"""'), [
      "l1\r\n-- dsm:no-transaction\n';\\",
    ]);
    await s.undo();
  });
});

scenarios(
  "remaking a column",
  (test) => {
    test("is refused while an index made by hand rests on it", async (s) => {
      await s.migrate(player("twice: int @computed(id * 2)"));
      await s.run("CREATE INDEX hand_twice ON player (twice)");
      assert.match(
        (await s.refusal(player("twice: int @computed(id + id)"))).message,
        "hand_twice",
      );
    });
  },
  ["postgres", "mysql"],
);

scenarios(
  "what PostgreSQL refuses by itself",
  (test) => {
    test("a view made by hand that blocks a change is named, with the cure", async (s) => {
      await s.migrate(player("level: int"));
      await s.run("CREATE VIEW hand_levels AS SELECT level FROM player");
      for (const fields of ["level: long", ""]) {
        const { message } = await s.refusal(player(fields));
        assert.match(message, /Player\.level[^]*hand_levels[^]*Drop it at the start of the script/);
      }
    });

    test("a hook that writes a member of its own migration is told to wait for the next", async (s) => {
      const schema = (members) => `enum Rank { ${members} } ${player("rank: Rank")}`;
      await s.migrate(schema("low"));
      const [first, second] = s.record(schema("low, high"));
      const after = (db) => db.insertInto("player").values({ id: 1, rank: "high" }).execute();
      const error = await s.db
        .up([first, { ...second, hooks: { after } }])
        .catch((thrown) => thrown);
      assert.match(error.message, /"high"[^]*from the next migration on[^]*None of it was applied/);
    });
  },
  ["postgres"],
);
