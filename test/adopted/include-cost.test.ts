// What an include on adopted tables costs, in rows and in statements.
import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { backends, mysql, postgres } from "../support/backends.js";
import { adopted } from "./support.js";

for (const backend of backends) {
  const grid = Array.from({ length: 1600 }, (_, at) => `(${at % 40}, ${Math.floor(at / 40)})`);
  const note = backend === postgres ? "note" : "text";
  adopted(
    backend,
    "an include by a composite key reads only its rows",
    `${backend === postgres ? "create domain note as text not null default '';" : ""}
      create table p (a integer not null, b integer not null, note ${note}, primary key (a, b));
      create table k (a integer not null, b integer not null, n integer not null, note ${note},
        primary key (a, b, n), foreign key (a, b) references p (a, b));
      insert into p (a, b) values ${grid}; insert into k (a, b, n) select a, b, 1 from p`,
    async (db, _, statements) => {
      const diagonal = Array.from({ length: 40 }, (_, at) => ({ a: at, b: at }));
      const pairs = (rows) => rows.map(({ a, b }) => ({ a, b }));
      statements.length = 0;
      equal(
        (await db.p.load(diagonal, "ks")).map(pairs),
        diagonal.map((key) => [key]),
      );
      equal(pairs(await db.k.load(diagonal, "p")), diagonal);
      equal(
        statements.map(({ rows }) => rows),
        [40, 40],
      );
    },
  );

  const text = backend === mysql ? "varchar(9) collate utf8mb4_nopad_bin" : "text";
  adopted(
    backend,
    "plain text keys cost no statement of their own",
    `create table team (code ${text} not null primary key);
      create table member (id integer primary key, team_id ${text} not null,
        foreign key (team_id) references team (code));
      insert into team values ('a'), ('A'), ('b'); insert into member values (1, 'a'), (2, 'A')`,
    async (db, _, statements) => {
      statements.length = 0;
      const teams = await db.team.query().include({ members: true }).execute();
      await db.member.query().include({ team: true }).execute();
      equal(statements.length, 4);
      const members = teams.map((team) => team.members);
      statements.length = 0;
      for (const count of [1, 2]) {
        equal(await db.team.load(teams, "members"), members);
        equal(statements.length, count);
      }
    },
  );
}

test.run();
