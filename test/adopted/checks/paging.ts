import { mismatch } from "../judge.js";
import { SERIAL } from "../random-tables.js";
import { serialsOf } from "./reads.js";

/** Goes to the last page and back again. It stops once it has seen more rows than there are. */
async function walk(query, size, count) {
  let page = await query.page({ size });
  const forward = [...page.items];
  while (page.next && forward.length <= count) {
    page = await query.page({ size, after: page.next });
    forward.push(...page.items);
  }
  const backward = [...page.items];
  while (page.previous && backward.length <= count) {
    page = await query.page({ size, before: page.previous });
    backward.unshift(...page.items);
  }
  return [forward, backward];
}

/** Each row comes once, by the key and by each column, in the order that the database gives. */
export async function checkPaging({ judge, oracle, project, random }, table) {
  const all = table.rows.map((row) => Number(row[SERIAL]));
  const sortable = table.columns.filter(
    (each) => !["json", "list"].includes(project.kindOf(table, each)),
  );
  for (const column of [undefined, ...sortable]) {
    const [size, direction] = [1 + random.below(3), random.pick(["asc", "desc"])];
    let query = project.repositoryOf(table).query().select(SERIAL);
    let ranks = [];
    if (column) {
      const { name } = column;
      query = query.orderBy(name, direction);
      ranks = await oracle.selectIfComparable(
        `select ${SERIAL}, dense_rank() over (order by ${name} is null ${direction}, ${name} ${direction}) from ${table.name}`,
      );
      if (!ranks) continue;
      // An enum sorts as it is declared, which plain SQL does not know on SQLite.
      if (project.kindOf(table, column) === "enum") ranks = [];
    }
    const rankOf = new Map(ranks);
    const order = column ? `.orderBy("${column.name}", "${direction}")` : "";
    const subject = {
      call: `${table.name}${order}.page({ size: ${size} })`,
      columns: [column ?? [], table.key].flat(),
    };
    await judge("page", subject, async () => {
      const [forward, backward] = await walk(query, size, all.length);
      const seen = forward.map((row) => Number(rankOf.get(row[SERIAL]) ?? 0));
      return (
        mismatch(serialsOf(forward), all, "skips or repeats rows") ??
        mismatch(serialsOf(backward), all, "skips or repeats rows") ??
        mismatch(
          seen,
          seen.toSorted((a, b) => a - b),
          "sorts otherwise than the database",
        )
      );
    });
  }
}
