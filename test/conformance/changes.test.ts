import { deepStrictEqual as equal } from "node:assert/strict";
import { sql } from "kysely";
import { test as uvuTest } from "uvu";
import { until } from "../support/command.js";
import { conformance, person, pluck } from "../support/conformance.js";
import { watch } from "../support/live.js";

const test = conformance();

/** The events of `write`, as text. */
async function eventsOf(db, write, options) {
  const events = [];
  const stop = db.onChange(({ table, operation, count = "?" }) => {
    events.push(`${operation} ${table} ${count}`);
  }, options);
  await write();
  await db.flush();
  stop();
  return events.sort();
}

/** The number of rows in a table or a view, before and after `write`. */
async function countsAround(db, table, write) {
  using seen = await watch(
    db,
    db.observe(() => db.kysely.selectFrom(table).selectAll().execute()),
  );
  await write();
  await db.flush();
  equal(seen.errors, []);
  return pluck(seen.values, "length");
}

let removeHandMade;
uvuTest.after.each(() => removeHandMade?.().finally(() => (removeHandMade = undefined)));

/** For what is made by hand, which must not outlive its test. */
async function handMade(run, up, down) {
  await run(up);
  removeHandMade = () => run(down);
}

test("onChange adds up a commit's writes by table and kind", async ({ db }) => {
  const events = [];
  const stop = db.onChange((event) => events.push(event));
  await db.transaction(async () => {
    await db.event.insertMany([{ kind: "a" }, { kind: "b" }]);
    await db.event.insert({ kind: "c" });
    await db.kysely.deleteFrom("event").where("kind", "=", "a").execute();
    equal(events, []);
  });
  await db.flush();
  equal(events, [
    { table: "event", model: "Event", operation: "insert", count: 3 },
    { table: "event", model: "Event", operation: "delete", count: 1 },
  ]);
  stop();
  await db.event.insert({ kind: "unheard" });
  await db.flush();
  equal(events.length, 2);
});

test("onChange can keep to some tables, and its failures stay its own", async ({ db }) => {
  const errors = [];
  const stop = db.onChange(() => JSON.parse("{"), { onError: ({ name }) => errors.push(name) });
  const write = async () => {
    await db.event.insert({ kind: "a" });
    await db.ticket.insert({});
    await sql`delete from ticket`.execute(db.kysely);
  };
  equal(await eventsOf(db, write, { tables: ["Event"] }), ["insert event 1", "unknown * ?"]);
  stop();
  equal(errors, Array(3).fill("SyntaxError"));
});

test("cascades count, however deep", async ({ db }) => {
  const { id: playerId } = await db.player.insert(person("a"));
  await db.item.insert({ id: "i", name: "i" });
  await db.usage.insert({ playerId, itemId: "i" });
  await db.note.insert({ playerId, itemId: "i" });
  equal(await countsAround(db, "note", () => db.player.delete(playerId)), [1, 0]);
  equal(await countsAround(db, "note", () => db.player.insert(person("b"))), [0]);

  const guild = await db.guild.insert({ name: "g" });
  equal(await eventsOf(db, () => db.guild.delete(guild.id)), ["delete guild 1", "update player ?"]);
});

test("a soft delete and its restore reach the children", async ({ db }) => {
  const { id } = await db.project.insert({ slug: "p" });
  await db.task.insert({ title: "t", projectId: id });
  using seen = await watch(db, db.task.query().observe());
  await db.project.delete(id);
  await db.flush();
  await db.project.restore(id);
  await db.flush();
  equal(pluck(seen.values, "length"), [1, 0, 1]);
});

test.secondConnection(
  "hand-made views and foreign keys count",
  async ({ db, backend, sql: run }) => {
    await db.item.insert({ id: "i", name: "i" });
    const text = backend.target === "mysql" ? "varchar(255) collate utf8mb4_nopad_bin" : "text";
    await handMade(
      run,
      `create table "odd ""name" (item ${text} references item (id) on delete cascade);
     insert into "odd ""name" values ('i');
     create view inner_view as select * from "odd ""name";
     create view outer_view as select * from inner_view`,
      `drop view outer_view; drop view inner_view; drop table "odd ""name"`,
    );
    equal(await countsAround(db, "outer_view", () => db.event.insert({ kind: "e" })), [1]);
    equal(await countsAround(db, "outer_view", () => db.item.delete("i")), [1, 0]);
  },
);

const TRIGGERS = {
  sqlite: {
    up: `create trigger first after insert on ticket begin delete from PLAYER; end;
      create trigger second after delete on profile begin insert into event (kind) values ('gone'); end`,
    down: "drop trigger first; drop trigger second",
  },
  postgres: {
    up: `create function note_it() returns void language sql as $$ insert into event (kind) values ('gone') $$;
      create function one() returns trigger language plpgsql as $$ begin delete from PLAYER; return null; end $$;
      create function two() returns trigger language plpgsql as $$ begin perform note_it(); return null; end $$;
      create trigger first after insert on ticket for each row execute function one();
      create trigger second after delete on profile for each row execute function two()`,
    down: "drop function one, two, note_it cascade",
  },
  // Here a cascade fires no trigger.
  mysql: {
    up: `create procedure note_it() insert into event (kind) values ('gone');
      create trigger first after insert on ticket for each row delete from profile;
      create trigger second after delete on profile for each row call note_it()`,
    down: "drop trigger first; drop trigger second; drop procedure note_it",
  },
};

test.secondConnection(
  "a trigger, then a cascade, then another trigger",
  async ({ db, backend, sql: run }) => {
    const { id: playerId } = await db.player.insert(person("a"));
    await db.profile.insert({ playerId });
    const { up, down } = TRIGGERS[backend.target];
    await handMade(run, up, down);
    equal(await countsAround(db, "event", () => db.ticket.insert({})), [0, 1]);
    equal(await countsAround(db, "label", () => db.ticket.insert({})), [0]);
  },
);

test(
  "a trigger that is made while watching counts",
  async ({ db }) => {
    const run = (text) => sql.raw(text).execute(db.kysely);
    using seen = await watch(db, db.event.query().observe().distinct());
    await db.ticket.insert({});
    await db.flush();
    await handMade(
      run,
      "create trigger late after insert on ticket begin insert into event (kind) values ('e'); end",
      "drop trigger late",
    );
    await db.flush();
    await db.ticket.insert({});
    await db.flush();
    equal(pluck(seen.values, "length"), [0, 1]);
  },
  { target: "sqlite" },
);

test(
  "a trigger that builds its SQL may write anywhere",
  async ({ db, sql: run }) => {
    await handMade(
      run,
      `create function built() returns trigger language plpgsql as $$ begin
         execute 'insert into ev' || 'ent (kind) values (1)'; return null; end $$;
       create trigger built after insert on ticket for each row execute function built()`,
      "drop function built cascade",
    );
    equal(await countsAround(db, "event", () => db.ticket.insert({})), [0, 1]);
  },
  { target: "postgres" },
);

test.secondConnection(
  "notify tells of a write made elsewhere, when its transaction commits",
  async ({ db, sql: run }) => {
    using seen = await watch(db, db.event.query().observe());
    const calls = [
      () => db.notify("ticket"),
      () => db.notify("event"),
      () => db.notify("Event", "ticket"),
      () => db.notify(),
      () => db.transaction(() => Promise.reject(db.notify("event"))).catch(() => {}),
      () => db.transaction((tx) => tx.notify("event")),
    ];
    for (const call of calls) {
      await run("insert into event (kind) values ('outside')");
      await call();
      await db.flush();
    }
    equal(pluck(seen.values, "length"), [0, 2, 3, 4, 6]);
  },
);

test.secondConnection(
  "another connection's commit counts, with its cascades",
  async ({ db, connect }) => {
    const { id: playerId } = await db.player.insert(person("a"));
    await db.profile.insert({ playerId });
    await using reader = await connect({ externalChanges: true });
    await using writer = await connect({ externalChanges: true });
    using seen = await watch(reader, reader.profile.query().observe().distinct());
    await writer.player.delete(playerId);
    await until(() => seen.values.length > 1, "the refresh");
    equal(pluck(seen.values, "length"), [1, 0]);
  },
);

test.run();
