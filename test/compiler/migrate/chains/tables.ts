import * as assert from "uvu/assert";
import { storage } from "../support/storage.js";
import { samplesOf } from "../support/values.js";
import { byId, columnOf, tableOf, typeOf } from "./draft.js";
import { optionalGroup, violationOf } from "./expected-rows.js";

const quote = (name) => `"${name}"`;

export async function readRows(db, draft, models = draft.models) {
  const { select, decode } = storage[db.target];
  const rows = {};
  for (const model of models) {
    const types = model.fields.map((field) => typeOf(draft, field));
    const columns = model.fields.map((f, index) => select(quote(columnOf(model, f)), types[index]));
    const table = quote(tableOf(model));
    const found = await db.rows(`SELECT ${columns.join(", ")} FROM ${table} AS t ORDER BY t.n`);
    rows[model.id] = found.map((row) =>
      Object.fromEntries(
        model.fields.map(({ id }, index) => [id, decode(row[index], types[index])]),
      ),
    );
  }
  return rows;
}

/** Gives the rows that were found. */
export async function assertRows(db, draft, expected) {
  const found = await readRows(db, draft);
  const settled = (wanted, actual) => {
    if (typeof wanted === "function") return wanted(actual) ? actual : "something else";
    if (wanted === null || typeof wanted !== "object") return wanted;
    const entries = Object.entries(wanted).map(([key, item]) => [
      key,
      settled(item, actual?.[key]),
    ]);
    return Array.isArray(wanted) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  assert.equal(found, settled(expected, found), "the rows");
  return found;
}

/** Tries random rows, and inserts those that the schema allows. Gives them by model. */
export async function insertRows(db, draft, rows, random, nextNumber) {
  const { literal } = storage[db.target];
  const inserted = new Map();
  for (const model of draft.models) {
    const isAuto = model.fields.some((field) => field.auto);
    const written = model.fields.filter((field) => !field.computed && !field.auto);
    // Few rows make it likelier that a narrowing change goes through.
    for (let tries = rows[model.id].length < 2 ? 3 : 1; tries > 0; tries--) {
      const row = randomRow(draft, model, rows, random, nextNumber());
      if (violationOf(draft, { ...rows, [model.id]: [...rows[model.id], row] })) continue;
      const columns = written.map((field) => quote(columnOf(model, field)));
      const values = written.map((field) => literal(row[field.id], typeOf(draft, field)));
      if (isAuto && isNearItsLimit(model, rows)) continue;
      await db.run(`INSERT INTO ${quote(tableOf(model))} (${columns}) VALUES (${values})`);
      rows = { ...rows, ...(await readRows(db, draft, [model])) };
      inserted.set(model, [...(inserted.get(model) ?? []), rows[model.id].at(-1)]);
    }
  }
  return { rows, inserted };
}

function isNearItsLimit(model, rows) {
  return rows[model.id].some((row) => Number(row[model.key[0]]) > 2e9);
}

function randomRow(draft, model, rows, random, n) {
  const absent = model.groups.filter(() => random.chance(35)).map(({ id }) => id);
  const valueOf = (field) => {
    if (field.name === "n") return String(n);
    if (field.auto) return `made ${n}`;
    if (absent.includes(optionalGroup(model, field)) || (field.optional && random.chance(35)))
      return null;
    if (field.reference)
      return random.pick(rows[field.reference.model])?.[field.reference.field] ?? null;
    const type = typeOf(draft, field);
    const samples = samplesOf(type);
    const sample = () => random.pick(random.chance(60) ? samples.slice(0, 5) : samples);
    return type.list ? Array.from({ length: random.pick([0, 1, 1, 2]) }, sample) : sample();
  };
  const row = Object.fromEntries(model.fields.map((field) => [field.id, valueOf(field)]));
  for (const field of model.fields.filter(({ computed }) => computed)) {
    row[field.id] = String(row[byId(model.fields, field.computed.of).id] === null);
  }
  return row;
}

const HAND_MADE = {
  sqlite: (name, table) => `CREATE TRIGGER ${name}_trigger AFTER INSERT ON ${table}
    BEGIN INSERT INTO hand_log VALUES (NEW.n, '😀; END'); END`,
  postgres: (name, table) => `CREATE TRIGGER ${name}_trigger AFTER INSERT ON ${table}
    FOR EACH ROW EXECUTE FUNCTION hand_note()`,
  mysql: (name, table) => `CREATE TRIGGER ${name}_trigger AFTER INSERT ON ${table}
    FOR EACH ROW INSERT INTO hand_log VALUES (NEW.n, '😀; END')`,
};

const INDEX_NAMES = {
  sqlite: "SELECT name FROM sqlite_schema",
  postgres: "SELECT relname FROM pg_class",
  mysql: "SELECT index_name FROM information_schema.statistics WHERE table_schema = database()",
};

export async function createLog(db) {
  await db.run(
    "CREATE TABLE hand_log (n integer, note text)" +
      (db.target === "mysql" ? " CHARSET utf8mb4" : ""),
  );
  if (db.target !== "postgres") return;
  await db.run(`CREATE OR REPLACE FUNCTION hand_note() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN INSERT INTO hand_log VALUES (NEW.n, '😀; END'); RETURN NEW; END $$`);
}

/** A trigger and an index that no migration knows of. */
export async function addHandMade(db, model) {
  const [name, table] = [`hand_${model.id}`, quote(tableOf(model))];
  await db.run(HAND_MADE[db.target](name, table));
  const rows = db.target === "mysql" ? "" : " WHERE n > 0";
  await db.run(`CREATE INDEX ${name}_index ON ${table} (n)${rows}`);
}

export async function assertHandMade(db, draft, inserted) {
  const names = (await db.rows(INDEX_NAMES[db.target])).flat();
  for (const { id } of draft.models) assert.ok(names.includes(`hand_${id}_index`), "the index");
  const logged = await db.rows("DELETE FROM hand_log RETURNING n, note");
  const numbers = [...inserted].flatMap(([model, rows]) =>
    rows.map((row) => row[model.fields[0].id]),
  );
  assert.equal(
    logged.map((row) => row.join(" ")).sort(),
    numbers.map((n) => `${n} 😀; END`).sort(),
    "what the triggers logged",
  );
}

/** SQLite keeps a copy of the searched text, which has to be that of the rows. */
export async function assertSearches(db, snapshot) {
  if (db.target !== "sqlite") return;
  for (const { name, search } of snapshot.tables.filter((table) => table.search)) {
    const keys = search.key.map((column, at) => `k.k${at} = t.${quote(column)}`).join(" AND ");
    const indexed = `SELECT t.n, s.c0 FROM ${quote(search.name)} s
      LEFT JOIN ${quote(`${search.name}_keys`)} k ON k.id = s.rowid LEFT JOIN ${quote(name)} t ON ${keys}`;
    const stored = `SELECT n, ${quote(search.columns[0])} FROM ${quote(name)}`;
    assert.equal(await db.rows(`${indexed} ORDER BY 1`), await db.rows(`${stored} ORDER BY 1`));
  }
}
