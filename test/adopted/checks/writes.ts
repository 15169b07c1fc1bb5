import { mismatch, show } from "../judge.js";
import { storedDifference } from "../oracle/stored-difference.js";
import { MARK, SERIAL } from "../random-tables.js";
import { keyOf } from "./reads.js";

/** Each has a call, the plain statement that it must equal, and what it must return. */
function writesOf(table, repository, rows, random) {
  const row = random.pick(rows);
  const serial = row[SERIAL];
  const marked = { ...row, [MARK]: 1 };
  const mark = (condition) => `update ${table.name} set ${MARK} = 1 where ${condition}`;
  const isRow = `${SERIAL} = ${serial}`;
  const serialOf = async (result) => (await result)?.[SERIAL];

  if (table.key.length === 0) {
    if (table.uniques.length > 0) return [];
    const names = [SERIAL, ...table.columns.map(({ name }) => name)].join(", ");
    const sql = `insert into ${table.name} (${MARK}, ${names}) select 1, ${names} from ${table.name} where ${isRow}`;
    return [
      {
        check: "read, then insert",
        given: marked,
        sql,
        returns: serial,
        run: () => serialOf(repository.insert(marked)),
      },
      {
        check: "read, then bulkInsert",
        given: marked,
        sql,
        returns: 1,
        run: () => repository.bulkInsert([marked]),
      },
    ];
  }

  const id = keyOf(table, row);
  const remove = (condition) => `delete from ${table.name} where ${condition}`;
  const lastTwo = table.rows.slice(-2).map((each) => each[SERIAL]);
  const limited = random.pick([
    {
      given: `where ${isRow}, limit 1`,
      condition: isRow,
      returns: 1,
      query: repository
        .query()
        .where({ [SERIAL]: serial })
        .limit(1),
    },
    {
      given: `order by ${SERIAL} desc, limit 2`,
      condition: `${SERIAL} in (${lastTwo})`,
      returns: lastTwo.length,
      query: repository.query().orderBy(SERIAL, "desc").limit(2),
    },
  ]);
  const allMarked = rows.map((each) => ({ ...each, [MARK]: 1 }));
  const many = {
    given: `rows ${rows.map((each) => each[SERIAL])}, as read`,
    sql: mark(`${SERIAL} in (${rows.map((each) => each[SERIAL])})`),
    returns: rows.length,
  };
  const one = { given: marked, sql: mark(isRow), returns: serial };
  const filledUniques = table.uniques.filter((unique) =>
    unique.every(({ name }) => row[name] !== null),
  );
  return [
    {
      check: "update by a key",
      ...one,
      given: id,
      run: () => serialOf(repository.update(id, { [MARK]: 1 })),
    },
    { check: "read, then update", ...one, run: () => serialOf(repository.update(id, marked)) },
    { check: "read, then upsert", ...one, run: () => serialOf(repository.upsert(marked)) },
    ...filledUniques.map((unique) => ({
      check: "read, then upsert on",
      ...one,
      run: () => serialOf(repository.upsert(marked, { on: unique.map(({ name }) => name) })),
    })),
    {
      check: "read, then upsertMany",
      ...many,
      run: async () => (await repository.upsertMany(allMarked)).length,
    },
    { check: "read, then bulkUpsert", ...many, run: () => repository.bulkUpsert(allMarked) },
    {
      check: "delete by a key",
      given: id,
      sql: remove(isRow),
      returns: true,
      run: () => repository.delete(id),
    },
    {
      check: "limited update",
      ...limited,
      sql: mark(limited.condition),
      run: () => limited.query.update({ [MARK]: 1 }),
    },
    {
      check: "limited delete",
      ...limited,
      sql: remove(limited.condition),
      run: () => limited.query.delete(),
    },
  ];
}

/** Every write starts from the first rows, and all tables of the group are compared after it. */
export async function checkWrites({ judge, oracle, project, random, tables }, table, rows) {
  if (rows.length === 0) return;
  const before = await oracle.stored(tables);
  const differenceFrom = async (state) => storedDifference(state, await oracle.stored(tables));
  const after = new Map();
  for (const { check, given, sql, returns, run } of writesOf(
    table,
    project.repositoryOf(table),
    rows,
    random,
  )) {
    if (!after.has(sql)) after.set(sql, await oracle.storedAfter(sql, tables));
    const call = `${table.name}: ${check}, with ${typeof given === "string" ? given : show(given)}`;
    const columns = check.startsWith("read") ? table.columns : table.key;
    await judge(
      check,
      { call, columns, verifyUnchanged: () => differenceFrom(before) },
      async () => {
        if (!after.get(sql)) {
          const code = await run().then(
            () => "none",
            (error) => error.code,
          );
          return (
            (await differenceFrom(before)) ??
            mismatch(code, "foreignKey", "is not refused as plain SQL is")
          );
        }
        const result = await run();
        return (
          (await differenceFrom(after.get(sql))) ??
          mismatch(result, returns, "returns the wrong result")
        );
      },
    );
    await oracle.restore(tables);
  }
}
