import { suite } from "uvu";
import * as assert from "uvu/assert";
import { select as selectRows } from "../../../runtime/contracts/plain-sql.js";
import { backends } from "../../support/backends.js";
import { openDatabase } from "./support/database.js";
import { historyOf, plan, record } from "./support/history.js";
import { storage } from "./support/storage.js";
import {
  convert,
  converts,
  isUndecided,
  samplesOf,
  SCALAR_TYPES,
  typeText,
  UNFIT,
} from "./support/values.js";

// Every type to every other, over values that fit and values that only just do not.

const ENUMS = 'enum Few { abc, seven @value("7") }\nenum Many { abc, other, seven @value("7") }';
const scalars = [
  ...SCALAR_TYPES,
  { kind: "enum", name: "Few", values: ["abc", "7"] },
  { kind: "enum", name: "Many", values: ["abc", "other", "7"] },
];
const lists = scalars.filter((type) => !type.stored).map((type) => ({ ...type, list: true }));
const types = [...scalars, ...lists];

function schemaOf(columnTypes) {
  const fields = columnTypes.map(
    (type, i) => `c${i}: ${typeText(type, true)} ${type.stored ? `@stored(${type.stored})` : ""}`,
  );
  return `${ENUMS}\nmodel T {\nid: int @id\n${fields.join("\n")}\n}`;
}

function valuesOf(type) {
  const samples = samplesOf(type);
  const values = type.list ? [[], samples.slice(0, 3), ...samples.map((v) => [v])] : samples;
  return [null, ...values];
}

const label = (type) => `${typeText(type)} ${type.stored ?? ""}`.trim();

/** MySQL copies the table for each column. DSM_ALL_CONVERSIONS=1 starts from every type there too. */
const SAMPLE = ["string", "float", "decimal(30, 10)", "datetime epochMillis", "Many[]"];

for (const backend of backends) {
  const test = suite(`conversions on ${backend.name}`);
  const { literal, select, decode } = storage[backend.target];
  let db;
  test.before(async () => void (db = await openDatabase(backend)));
  test.after(() => db.close());

  async function fill(from, rows) {
    const tuples = rows.map((row, id) => `(${id}, ${row.map((v) => literal(v, from)).join(", ")})`);
    await db.run(`DELETE FROM t; INSERT INTO t VALUES ${tuples.join(", ")}`);
  }

  const isSampled = backend.target === "mysql" && !process.env.DSM_ALL_CONVERSIONS;
  for (const from of types.filter((type) => !isSampled || SAMPLE.includes(label(type)))) {
    test(`from ${label(from)}`, async () => {
      const targets = types.filter((to) => converts(from, to));
      const values = valuesOf(from);
      const first = historyOf(db.declare(schemaOf(targets.map(() => from))));
      const planned = plan(db.declare(schemaOf(targets)), first);
      assert.equal(planned.losses, []);
      await db.empty();
      await db.up(first);

      const isUnfit = (value, to) => convert(value, from, to) === UNFIT;
      const isTried = (value, to) => !isUndecided(value, from, to);
      await fill(
        from,
        values.map((value) => targets.map((to) => (isTried(value, to) ? value : null))),
      );
      const guards = planned.targets
        .find(({ target }) => target === backend.target)
        .up.flatMap((step) => step.statements)
        .filter(({ kind, message }) => kind === "guard" && message.includes("has values that"));
      for (const [index, to] of targets.entries()) {
        const guard = guards.find(({ field }) => field === `c${index}`);
        const query = guard?.select
          .replace(/^SELECT .*? AS value/, "SELECT id")
          .replace(/LIMIT 1$/, "");
        const refused = query ? await selectRows(db.driver, `${query} ORDER BY id`) : [];
        assert.equal(
          refused.map(([id]) => values[Number(id)]),
          values.filter((value) => isUnfit(value, to) && isTried(value, to)),
          `refusals on the way to ${label(to)}`,
        );
      }

      const rows = values.map((value) =>
        targets.map((to) => (isTried(value, to) && !isUnfit(value, to) ? value : null)),
      );
      await fill(from, rows);
      await db.up(record(first, db.declare(schemaOf(targets))));
      const columns = targets.map((to, index) => select(`c${index}`, to));
      const found = await db.rows(`SELECT ${columns.join(", ")} FROM t ORDER BY id`);
      for (const [id, row] of rows.entries()) {
        for (const [index, to] of targets.entries()) {
          const [expected, actual] = [convert(row[index], from, to), decode(found[id][index], to)];
          const message = `${JSON.stringify(row[index])} as ${label(to)}`;
          if (typeof expected === "function") assert.ok(expected(actual), message);
          else assert.equal(actual, expected, message);
        }
      }
      assert.equal(await db.structure(), await db.freshStructure(planned.snapshot));
    });
  }

  test.run();
}
