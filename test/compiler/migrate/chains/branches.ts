import * as assert from "uvu/assert";
import { recordedSnapshot } from "../../../../compiler/migration-planner/index.js";
import { planMigration } from "../../../support/compiler.js";
import { merged } from "../support/history.js";
import { render } from "./render.js";
import { Chain, explaining, REFUSAL } from "./walk.js";

/**
 * Records two random changes on two branches. Unless they are reported as a conflict, deploying
 * either first must give the merged schema, with the same rows.
 */
export async function walkBranches(db, seed, tally) {
  const outcomes = [];
  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    // The same seed leads to the same database and the same two changes.
    const chain = new Chain(db, seed);
    await explaining(chain, seed, async () => {
      await chain.start();
      await chain.step();
      const branches = [chain.propose(), chain.propose(undefined, chain.draft.nextId + 500)];
      chain.trail = [
        render(chain.draft),
        ...branches.flatMap((b) => [b.text, b.migration.up[db.target]]),
      ];
      const history = merged(
        chain.recorded,
        branches.map(({ migration }) => migration),
      );
      const { diagnostics } = planMigration(branches[0].schema, history);
      if (diagnostics.some(({ code }) => code === "conflicting-migrations")) return;
      outcomes.push(await deploy(db, [...chain.recorded, branches[order[0]].migration], history));
      if (outcomes.length === 2) assert.equal(outcomes[0], outcomes[1], "the two orders");
    });
    if (outcomes.length === 0) return void tally.conflicts++;
  }
  tally[outcomes[0] === "refused" ? "refused" : "merged"]++;
}

async function deploy(db, first, history) {
  try {
    await db.up(first);
    await db.up(history);
  } catch (error) {
    if (REFUSAL.test(error.message)) return "refused";
    throw error;
  }
  const snapshot = recordedSnapshot(history);
  assert.equal(await db.structure(), await db.freshStructure(snapshot), "the merged structure");
  const contents = {};
  const text = db.target === "mysql" ? "BINARY" : "TEXT";
  for (const { name, columns } of snapshot.tables) {
    const selected = columns.map((column) => `CAST("${column.name}" AS ${text})`);
    const rows = await db.rows(`SELECT ${selected} FROM "${name}" AS t ORDER BY t.n`);
    contents[name] = rows.map((row) =>
      row.map((value, i) => (isMade(columns[i]) ? !!value : value)),
    );
  }
  return contents;
}

/** The time, a random uuid and a row's number may differ between two runs. */
function isMade({ type, auto }) {
  return auto || ["datetime", "uuid"].includes(type.kind);
}
