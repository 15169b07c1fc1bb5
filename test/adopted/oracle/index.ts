// What plain SQL says of the tables.
import { MARK, SERIAL } from "../random-tables.js";
import { createTable, definitionsFor, insertRows } from "../table-sql.js";
import { bareDrivers } from "./bare-drivers.js";

export async function openOracle(target, url, catalogue) {
  const driver = await bareDrivers[target](url);

  /** Each row as an object of texts, in the order of their serial numbers. */
  async function rowsOf({ name, columns }, spell) {
    const names = [SERIAL, MARK, ...columns.map(({ name }) => name)];
    const list = [SERIAL, MARK, ...columns.map(spell)].join(", ");
    const rows = await driver.select(`select ${list} from ${name} order by ${SERIAL}, ${MARK}`);
    return rows.map((row) => Object.fromEntries(names.map((name, place) => [name, row[place]])));
  }

  async function stored(tables) {
    const state = new Map();
    for (const table of tables) state.set(table, await rowsOf(table, driver.stored));
    return state;
  }

  const deletions = (tables) => tables.map(({ name }) => `delete from ${name}`);

  return {
    run: driver.run,
    close: driver.close,
    select: driver.select,
    shown: (table) => rowsOf(table, driver.shown),
    stored,
    compared: (value, kind) => (kind === "datetime" && driver.instant?.(value)) || value,

    /** Gives nothing where the type has no such comparison. */
    selectIfComparable: (sql) =>
      driver.select(sql).catch((error) => {
        if (!driver.lacksOperator(error)) throw error;
      }),

    /** Leaves in each table's `rows` those that the database took. */
    async create(tables) {
      for (const [, sql] of definitionsFor(tables, catalogue)) await driver.run(sql);
      for (const table of tables) {
        await driver.run(createTable(table));
        const taken = [];
        for (const row of table.rows) {
          const sql = insertRows(table, [row], catalogue);
          await driver.run(sql).then(
            () => taken.push(row),
            (cause) => {
              if (!driver.isBrokenConstraint(cause))
                throw new Error(`${createTable(table)}; ${sql}`, { cause });
            },
          );
        }
        table.rows = taken;
      }
    },

    /** What the tables would hold after a statement, or nothing if it breaks a constraint. */
    async storedAfter(sql, tables) {
      try {
        await driver.run(`begin; ${sql}`);
        return await stored(tables);
      } catch (error) {
        if (!driver.isBrokenConstraint(error)) throw error;
      } finally {
        await driver.run("rollback");
      }
    },

    /** Rows that refer to these stay. */
    empty: (tables) => driver.run(driver.unchecked(deletions(tables).join("; "))),

    restore(tables) {
      const filled = tables.filter(({ rows }) => rows.length > 0);
      const inserts = filled.map((table) => insertRows(table, table.rows, catalogue));
      return driver.run(driver.unchecked([...deletions(tables), ...inserts].join("; ")));
    },
  };
}
