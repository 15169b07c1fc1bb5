import { createJudge, mentions } from "../judge.js";
import { openOracle } from "../oracle/index.js";
import { storedDifference } from "../oracle/stored-difference.js";
import { definitionsFor } from "../table-sql.js";

/** Exports a table, empties it, and imports the file. */
export async function checkExport({ judge, oracle, project, random, tables }, table) {
  if (table.rows.length === 0) return;
  const model = project.modelOf(table).name;
  const file = `rows.${random.pick(["csv", "json", "jsonl"])}`;
  const before = await oracle.stored(tables);
  let start = before;
  const differenceFrom = async (state) => storedDifference(state, await oracle.stored(tables));
  const subject = {
    call: `data export ${model} ${file}, and data import`,
    columns: table.columns,
    verifyUnchanged: () => differenceFrom(start),
  };
  await judge("export, then import", subject, async () => {
    await project.command("data", "export", model, file);
    await oracle.empty([table]);
    start = await oracle.stored(tables);
    await project.command("data", "import", model, file);
    return differenceFrom(before);
  });
  await oracle.restore(tables);
}

/** A group that stops the copy is emptied in the source, so that the others are still compared. */
export async function checkCopy(run, groups) {
  const { backend, url, catalogue, oracle, project } = run;
  const to = await backend.createUrl();
  const copy = await openOracle(backend.target, to, catalogue);
  const subjectOf = (tables) => ({
    call: "data copy",
    columns: tables.flatMap(({ columns }) => columns),
  });
  try {
    // What `pull` leaves unmanaged is for the user to make.
    for (const [name, sql] of definitionsFor(groups.flat(), catalogue)) {
      const creation = new RegExp(
        `^create (extension|collation|domain|type) (if not exists )?\\S*\\b${name}\\b`,
        "im",
      );
      if (!creation.test(project.firstScript)) await copy.run(sql);
    }
    let left = groups;
    for (;;) {
      const error = await project.command("data", "copy", "--from", url, "--to", to).then(
        () => undefined,
        (error) => error,
      );
      if (!error) break;
      const blamed = left.find((tables) => tables.some((table) => mentions(error.message, table)));
      const tables = blamed ?? left.flat();
      async function verifyUnchanged() {
        // The tables are missing where the copy stopped before its migration.
        const state = await copy.stored(groups.flat()).catch(() => new Map());
        return storedDifference(new Map([...state.keys()].map((table) => [table, []])), state);
      }
      await createJudge(run, tables)("copy", { ...subjectOf(tables), verifyUnchanged }, () =>
        Promise.reject(error),
      );
      left = left.filter((each) => each !== blamed);
      if (!blamed || left.length === 0) return;
      await oracle.empty(blamed);
    }
    for (const tables of left) {
      for (const table of tables) {
        await createJudge(run, tables)("copy", subjectOf([table]), async () =>
          storedDifference(await oracle.stored([table]), await copy.stored([table])),
        );
      }
    }
  } finally {
    await copy.close();
  }
}
