import { deepStrictEqual as equal, rejects } from "node:assert/strict";
import { test } from "uvu";
import { backends, mysql, postgres, sqlite } from "../../support/backends.js";
import { buildProject } from "../../support/project.js";

const project = await buildProject(`
  database Clubs { targets: [sqlite, postgres, mysql] }
  store league { url: "sqlite:league.db" }
  model Team { code: string(9) @id  members: Member[] }
  model Member { id: int @id  teamId: string(9) @references(Team)  @@store(league) }`);

// The generated code does not know that the key ignores case.
const KEY_TYPES = new Map([
  [sqlite, "text collate nocase"],
  [postgres, "citext"],
  [mysql, "varchar(9) collate utf8mb4_general_ci"],
]);

const cases = backends.flatMap((backend) =>
  ["nocase", "binary"].map((collation) => [backend, collation]),
);

for (const [backend, collation] of cases) {
  test(`${backend.name}: a ${collation} reference from another store`, async () => {
    const [url, league] = [await backend.createUrl(), await sqlite.createUrl()];
    if (backend === postgres) await backend.sql(url, "create extension citext");
    await backend.sql(url, `create table team (code ${KEY_TYPES.get(backend)} primary key)`);
    await sqlite.sql(
      league,
      `create table member (id integer primary key, team_id text collate ${collation} not null)`,
    );
    const db = await project.generated.connect(url, { checkMigrations: false, stores: { league } });
    try {
      await db.team.insertMany([{ code: "Owls" }, { code: "Bats" }]);
      await db.member.insert({ id: 0, teamId: "Owls" });
      const respelt = db.member.insert({ id: 1, teamId: "owls" });
      // Its team's members would not list it.
      if (collation === "binary") return await rejects(respelt, { code: "foreignKey" });
      await respelt;
      await rejects(db.member.insert({ id: 2, teamId: "cats" }), { code: "foreignKey" });
      const members = await db.member.query().include({ team: true }).execute();
      equal(
        members.map(({ team }) => team.code),
        ["Owls", "Owls"],
      );
      await db.member.delete(0);
      await rejects(db.team.delete("Owls"), { code: "foreignKey" });
      equal(await db.team.delete("Bats"), true);
      equal((await db.team.query().include({ members: true }).first()).members, [
        { id: 1, teamId: "owls" },
      ]);
    } finally {
      await db.close();
    }
  });
}

test.run();
