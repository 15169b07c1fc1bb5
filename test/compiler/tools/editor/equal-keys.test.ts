import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { sqlite } from "../../../support/backends.js";
import { migratedProject, startEditor } from "./support.js";

const schema = `
  database Clubs { targets: [sqlite] }
  model Team { code: string @id @collate(nocase)  name: string  @@title(name) }
  model Member { id: int @id  teamId: string @collate(nocase) @references(Team, onDelete: cascade) }
  single Settings { teamId: string? @collate(nocase) @references(Team, onDelete: setNull) }`;

test("a reference in another letter case has its title, and counts in a deletion", async () => {
  const project = await migratedProject({ "schema.dsm": schema }, sqlite);
  await project.db.team.insert({ code: "Owls", name: "Night Owls" });
  await project.db.member.insertMany(["Owls", "owls"].map((teamId, id) => ({ id, teamId })));
  await project.db.settings.set({ teamId: "OWLS" });
  await project.db.close();
  const { call, stop } = await startEditor(project);
  try {
    equal((await call("row", { table: "Member", key: [1] })).referenced, ["Night Owls"]);
    const { effects } = await call("previewDelete", { table: "Team", keys: [["Owls"]] });
    equal(
      effects.map(({ table, count }) => [table, count]),
      [
        ["Member", 2],
        ["Settings", 1],
      ],
    );
  } finally {
    await stop();
  }
});

test.run();
