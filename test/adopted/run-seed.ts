import { createRandom } from "../queries/support/random.js";
import { adopt } from "./adopt.js";
import { mysql } from "./catalogue/mysql.js";
import { postgres } from "./catalogue/postgres.js";
import { sqlite } from "./catalogue/sqlite.js";
import { checkPaging } from "./checks/paging.js";
import { checkFilters, checkReads } from "./checks/reads.js";
import { checkRelations } from "./checks/relations.js";
import { checkCopy, checkExport } from "./checks/transfers.js";
import { checkWrites } from "./checks/writes.js";
import { createJudge, mentions } from "./judge.js";
import { openOracle } from "./oracle/index.js";
import { randomGroups } from "./random-tables.js";

const CATALOGUES = { sqlite, postgres, mysql };

const GROUPS = 12;
/** Each command compiles the project anew, so only some tables are exported. */
const EXPORTED_PERCENT = 25;

function isPulled(judge, { modelOf, remarks }, table) {
  return judge("pull a table", { call: `pull of ${table.name}`, columns: table.columns }, () => {
    const model = modelOf(table);
    const lost = table.columns.filter(
      ({ name }) => !model?.columns.some(({ column }) => column === name),
    );
    const detail = remarks
      .split("\n")
      .filter((line) => mentions(line, table))
      .join("\n");
    if (lost.length > 0) return { symptom: "leaves out columns", detail, columns: lost };
    if (table.key.length > 0 && !model.key)
      return { symptom: "leaves out the key", detail, columns: table.key };
  });
}

/** Returns whether the group is in the schema. */
async function checkGroup(run, tables) {
  // A group's choices do not depend on the others, so that it can be repeated alone.
  const random = createRandom(run.seed * 1000 + Number(tables[0].name.slice(1)));
  const context = { ...run, tables, random, judge: createJudge(run, tables) };
  for (const table of tables)
    if (!(await isPulled(context.judge, run.project, table))) return false;
  const rowsRead = new Map();
  for (const table of tables) rowsRead.set(table, await checkReads(context, table));
  for (const table of tables) {
    await checkFilters(context, table, rowsRead.get(table));
    await checkPaging(context, table);
    await checkRelations(context, table, rowsRead);
    await checkWrites(context, table, rowsRead.get(table));
    if (random.chance(EXPORTED_PERCENT)) await checkExport(context, table);
  }
  return true;
}

/** Makes, adopts and checks one database. `only` names a table, whose group is then made alone. */
export async function runSeed(backend, seed, tally, only) {
  const catalogue = CATALOGUES[backend.target];
  const groups = randomGroups(createRandom(seed), catalogue, GROUPS).filter(
    (tables) => !only || tables.some(({ name }) => name === only),
  );
  const url = await backend.createUrl();
  const oracle = await openOracle(backend.target, url, catalogue);
  const run = { backend, seed, tally, catalogue, url, oracle };
  try {
    const tables = groups.flat();
    await oracle.create(tables);
    tally.sizes.seeds++;
    for (const { columns, rows } of tables) {
      tally.sizes.tables++;
      tally.sizes.columns += columns.length;
      tally.sizes.rows += rows.length;
    }
    await createJudge(run, tables)(
      "adopt",
      { call: "pull, migrate new, baseline", columns: [] },
      async () => {
        run.project = await adopt(backend.target, url);
      },
    );
    if (!run.project) return;
    const pulled = [];
    for (const group of groups) {
      if (await checkGroup(run, group)) pulled.push(group);
      else await oracle.empty(group);
    }
    await checkCopy(run, pulled);
  } finally {
    await run.project?.db.close();
    await oracle.close();
  }
}
