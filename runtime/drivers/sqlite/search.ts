import type { SearchDialect } from "../../contracts/search.js";
import { sql } from "../../sql-text/fragment.js";

export const sqliteSearch: SearchDialect = ({ definition, key, words, prefix, bind }) => {
  // In quotes, a word such as NOT or NEAR is no operator.
  const query = bind(words.map((word) => `"${word}"`).join(" ") + (prefix ? "*" : ""));
  return {
    join(column) {
      const [index, keys] = [sql.id(definition.name), sql.id(`${definition.name}_keys`)];
      const parts = key.map((_, at) => sql`${keys}.${sql.id(`k${at}`)} as ${sql.id(`dsm_k${at}`)}`);
      const same = key.map(
        (name, at) => sql`${column(name)} = ${sql.id("dsm_found", `dsm_k${at}`)}`,
      );
      // The limit keeps the planner from searching again for each row that a filter finds.
      return sql` join (select ${sql.join(parts)}, -${index}.rank as dsm_rank from ${index} cross join ${keys} on ${keys}.id = ${index}.rowid where ${index} match ${query} limit -1) as dsm_found on ${sql.join(same, sql` and `)}`;
    },
    condition: () => sql`1 = 1`,
    rank: () => sql`dsm_found.dsm_rank`,
  };
};
