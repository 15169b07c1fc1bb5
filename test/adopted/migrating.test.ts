// Migrations of what a database made by itself.
import { deepStrictEqual as equal, notEqual } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { databaseOf } from "../compiler/adopt/support.js";
import { among, mysql } from "../support/backends.js";
import { dsmcOk } from "../support/command-in-process.js";
import { scratchFolder } from "../support/scratch.js";

const EDITS = {
  "its type changes": [/(id|teamId): +int/g, "$1: long"],
  "its column is renamed": [/teamId: +int/, '$& @column("club_id")'],
  "its table is renamed": ["model Member {", '$& @@table("people")\n'],
  "a wider index is added": ["model Member {", "$& @@index([teamId, age])\n"],
};

for (const backend of among([mysql])) {
  for (const [name, [from, to]] of Object.entries(EDITS)) {
    test(`mysql: the index of a foreign key with no name stays when ${name}`, async () => {
      const url = await databaseOf(
        backend,
        `create table team (id integer primary key);
        create table member (id integer primary key, age integer, team_id integer not null,
          foreign key (team_id) references team (id));
        insert into team values (1); insert into member values (1, 30, 1)`,
      );
      const folder = scratchFolder({ ".env": `DATABASE_URL=${url}` });
      const run = (line) => dsmcOk(folder, ...line.split(" "));
      for (const line of ["pull", "migrate new init", "migrate baseline"]) await run(line);
      const path = join(folder, "schema.dsm");
      const pulled = readFileSync(path, "utf8");
      notEqual(pulled.replace(from, to), pulled);
      writeFileSync(path, pulled.replace(from, to));
      for (const command of ["new edit", "up", "verify"]) await run(`migrate ${command}`);
      await run("migrate down --allow-destructive");
      await run("migrate verify");
      equal(await backend.sql(url, "select team_id from member"), [{ team_id: 1 }]);
    });
  }
}

test.run();
