import { gt, ne, oneOf } from "../../../runtime/index.js";
import { mismatch, show } from "../judge.js";
import { isReadOf } from "../oracle/read-value.js";
import { SERIAL } from "../random-tables.js";

export const serialsOf = (rows) => rows.map((row) => row[SERIAL]).sort((a, b) => a - b);
export const keyOf = ({ key }, row) =>
  key.length === 1
    ? row[key[0].name]
    : Object.fromEntries(key.map(({ name }) => [name, row[name]]));

function wrongValue({ valueOf }, table, row, texts) {
  const column = table.columns.find(
    (each) => !isReadOf(valueOf(table, each, row), texts[each.name], each.type),
  );
  if (!column) return undefined;
  const detail = `${column.name} of row ${texts[SERIAL]} is read as ${show(row[column.name])}, and holds ${show(texts[column.name])}`;
  return { symptom: `gives the wrong value (${column.type.family})`, detail, columns: [column] };
}

/** Reads one row at a time, so that a refused row hides no other. Gives those that were read. */
export async function checkReads({ judge, oracle, project }, table) {
  const repository = project.repositoryOf(table);
  const { name, columns, key } = table;
  const shown = await oracle.shown(table);
  const rows = [];
  for (const texts of shown) {
    const filter = { [SERIAL]: texts[SERIAL] };
    await judge("read", { call: `${name}.where(${show(filter)}).first()`, columns }, async () => {
      const row = await repository.query().where(filter).first();
      rows.push(row);
      return wrongValue(project, table, row, texts);
    });
  }
  const wholeReads = {
    findAll: () => repository.findAll(),
    async stream() {
      const streamed = [];
      for await (const row of repository.query().stream()) streamed.push(row);
      return streamed;
    },
  };
  for (const [method, read] of Object.entries(wholeReads)) {
    await judge(method, { call: `${name}.${method}()`, columns }, async () => {
      const all = (await read()).sort((a, b) => a[SERIAL] - b[SERIAL]);
      return (
        mismatch(serialsOf(all), serialsOf(shown)) ??
        all.map((row, place) => wrongValue(project, table, row, shown[place])).find(Boolean)
      );
    });
  }
  for (const row of key.length > 0 ? rows : []) {
    const id = keyOf(table, row);
    await judge("findById", { call: `${name}.findById(${show(id)})`, columns: key }, async () =>
      mismatch((await repository.findById(id))?.[SERIAL], row[SERIAL]),
    );
  }
  return rows;
}

const FILTERS = [
  { check: "filter: equal", filter: (value) => value, sql: (a, b) => `${a} = ${b}` },
  {
    check: "filter: oneOf",
    filter: (value) => oneOf([value, value]),
    sql: (a, b) => `${a} = ${b}`,
  },
  { check: "filter: ne", filter: ne, sql: (a, b) => `not (${a} = ${b}) or ${a} is null` },
  { check: "filter: gt", filter: gt, sql: (a, b) => `${a} > ${b}`, isOrdered: true },
];

export async function checkFilters({ judge, oracle, project, random }, table, rows) {
  for (const column of table.columns) {
    const { name } = column;
    const kind = project.kindOf(table, column);
    const filled = rows.filter((row) => row[name] !== null);
    // The manual says that JSON compares only with null, lists have no order, and enums their own.
    if (kind === "json" || filled.length === 0) continue;
    const operand = (alias) => oracle.compared(`${alias}.${name}`, kind);
    for (const { check, filter, sql, isOrdered } of FILTERS) {
      if (isOrdered && ["list", "enum"].includes(kind)) continue;
      const row = random.pick(filled);
      const expected = await oracle.selectIfComparable(
        `select a.${SERIAL} from ${table.name} a, ${table.name} b where b.${SERIAL} = ${row[SERIAL]} and (${sql(operand("a"), operand("b"))}) order by 1`,
      );
      if (!expected) continue;
      const call = `${table.name}.${name} against ${show(row[name])}, as read from row ${row[SERIAL]}`;
      await judge(check, { call, columns: [column] }, async () => {
        const query = project
          .repositoryOf(table)
          .query()
          .where({ [name]: filter(row[name]) });
        return mismatch(serialsOf(await query.select(SERIAL).execute()), expected.flat());
      });
    }
  }
}
