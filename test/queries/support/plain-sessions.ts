// Bare drivers that run a statement, and say how its plan uses indexes.
import Database from "better-sqlite3";
import pg from "pg";
import { spellLists } from "../../../runtime/drivers/mysql/lists.js";
import { registerFunctions } from "../../../runtime/drivers/sqlite/functions.js";
import { registerQueryFunctions } from "../../../runtime/drivers/sqlite/query-functions.js";

const count = (items, test) => items.filter(test).length;

/** From `$1` to `?`, with the values in the order of their uses. */
function withMarks(text, values) {
  const used = [];
  return [text.replace(/\$(\d+)/g, (_, at) => used.push(values[at - 1]) && "?"), used];
}

/** `plan` counts the tables that are reached by an index condition, and the sorts. */
export const openPlainSession = {
  async sqlite(url) {
    const database = new Database(url.slice("sqlite:".length), { readonly: true });
    registerFunctions(database);
    registerQueryFunctions(database);
    const run = (text, values) => database.prepare(text).all(...values);
    function plan(text, values) {
      const steps = run(`explain query plan ${text}`, values).map(({ detail }) => detail);
      const searches = steps.filter((step) => /^SEARCH (?!.*AUTOMATIC)/.test(step));
      return {
        steps,
        searches: searches.length,
        sorts: count(steps, (it) => /FOR ORDER BY/.test(it)),
      };
    }
    return {
      run: (text, values) => run(...withMarks(text, values)),
      planPlain: (text, values) => plan(...withMarks(text, values)),
      planOurs: plan,
      close: () => database.close(),
    };
  },

  async postgres(url) {
    const client = new pg.Client(url);
    await client.connect();
    await client.query(
      "set timezone = 'UTC'; set enable_seqscan = off; set enable_sort = off; set jit = off",
    );
    const run = async (text, values) => (await client.query(text, values)).rows;
    async function plan(text, values) {
      const steps = (await run(`explain (costs off) ${text}`, values)).map(
        (row) => row["QUERY PLAN"],
      );
      const sorts = count(steps, (it) => /(^|-> +)Sort/.test(it));
      return { steps, searches: count(steps, (it) => /Index Cond/.test(it)), sorts };
    }
    return { run, planPlain: plan, planOurs: plan, close: () => client.end() };
  },

  async mysql(url) {
    const { createConnection } = await import("mysql2/promise");
    const clients = [await createConnection(url), await createConnection(url)];
    const [plain, ours] = clients;
    await plain.query(
      "set time_zone = '+00:00', sql_mode = 'PIPES_AS_CONCAT', names utf8mb4 collate utf8mb4_general_ci",
    );
    await ours.query("set time_zone = '+00:00', names utf8mb4 collate utf8mb4_nopad_bin");
    async function run(client, text, values) {
      const [rows] = await client.execute(text, values);
      client.unprepare(text);
      return rows;
    }
    async function plan(client, text, values) {
      const rows = await run(client, `explain ${text}`, values);
      const isSearch = ({ type, possible_keys: keys, Extra }) =>
        type === null
          ? /optimized away|Impossible|no matching/i.test(Extra)
          : /one_|two_|PRIMARY/.test(keys);
      return {
        steps: rows.map((row) => Object.values(row).join(" ")),
        searches: rows.some(({ Extra }) => /Impossible/.test(Extra))
          ? undefined
          : count(rows, isSearch),
        sorts: count(rows, ({ Extra }) => /filesort/.test(Extra)),
      };
    }
    return {
      run: (text, values) => run(plain, ...withMarks(text, values)),
      planPlain: (text, values) => plan(plain, ...withMarks(text, values)),
      planOurs(text, parameters) {
        const { sql, values } = spellLists(text, parameters);
        return plan(ours, sql, values);
      },
      close: () => Promise.all(clients.map((client) => client.end())),
    };
  },
};
