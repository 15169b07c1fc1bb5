import Sqlite from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sqlite } from "../../support/backends.js";
import { plan, record } from "../migrate/support/history.js";
import { corpusNames, corpusTest, corpusText, migrate, pulledFrom } from "./support.js";

/** The renames that each app made, as the questions of `migrate new` are answered. */
const RENAMES = { "nowinandroid 3": { topics: { description: "shortDescription" } } };
const ROWS = [1, 2, 3];

function ddlOf(app, file) {
  const { entities, setupQueries } = JSON.parse(corpusText(`room/${app}/${file}`)).database;
  const statements = entities.flatMap(({ tableName, createSql, indices = [] }) =>
    [createSql, ...indices.map((index) => index.createSql)].map((sql) =>
      sql.replaceAll("${TABLE_NAME}", tableName),
    ),
  );
  return [...statements, ...setupQueries].join(";\n");
}

function using(url, work) {
  const database = new Sqlite(url.slice("sqlite:".length));
  try {
    return work(database);
  } finally {
    database.close();
  }
}

/** Keys and references hold the row's number, so every reference is met. Other values differ. */
function fill(database, schema) {
  database.pragma("foreign_keys = OFF");
  for (const { table, columns, key, foreignKeys } of schema.models.values()) {
    const linked = [key, ...foreignKeys].flatMap(({ fields }) => fields);
    const insert = database.prepare(`insert into "${table}" values (${columns.map(() => "?")})`);
    for (const row of ROWS) {
      insert.run(
        columns.map((field, place) => {
          if (linked.includes(field)) return BigInt(row);
          return field.type.kind === "string"
            ? `${field.column} ${row} é'`
            : BigInt(row * 100 + place);
        }),
      );
    }
  }
}

function rowsOf(database, schema) {
  const tables = [...schema.models.values()].map(({ table }) => table);
  return Object.fromEntries(
    tables.map((table) => [
      table,
      database.prepare(`select * from "${table}" order by 1, 2`).all(),
    ]),
  );
}

/** What SQLite itself says of the tables, apart from the order of their columns. */
function structureOf(database, schema) {
  const lines = (sql, table) =>
    database
      .prepare(sql)
      .raw()
      .all(table)
      .map((row) => `${table} ${row}`);
  return [...schema.models.values()]
    .flatMap(({ table }) => [
      ...lines(`select name, type, "notnull", dflt_value, pk from pragma_table_info(?)`, table),
      ...lines(
        `select "table", "from", "to", on_update, on_delete from pragma_foreign_key_list(?)`,
        table,
      ),
      ...lines(
        `select i.name, i."unique", p.seqno, p.name from pragma_index_list(?) i, pragma_index_info(i.name) p where origin <> 'pk'`,
        table,
      ),
    ])
    .sort();
}

/** Room's own migrations give old rows a blank in a new required column. Here `@backfill` does. */
function withBackfills(before, after, renamed) {
  let { text } = after;
  for (const { name, table, columns } of after.schema.models.values()) {
    const old = [...before.schema.models.values()].find((model) => model.table === table);
    const known = old?.columns.map(({ column }) => renamed[table]?.[column] ?? column);
    for (const field of old ? columns : []) {
      if (known.includes(field.column) || field.nullable || field.default) continue;
      const line = new RegExp(`(model ${name} \\{[^}]*?\\n  ${field.name}: +\\w+)`);
      text = text.replace(line, `$1 @backfill(${field.type.kind === "string" ? '""' : 0})`);
    }
  }
  return text;
}

for (const app of ["nowinandroid", "ntfy"]) {
  corpusTest(`each version of ${app} is pulled, and migrated to from the one before`, async () => {
    const files = corpusNames(`room/${app}`)
      .filter((name) => name.endsWith(".json"))
      .sort((a, b) => parseInt(a) - parseInt(b));
    let before;
    for (const file of files) {
      const after = await pulledFrom(sqlite, ddlOf(app, file));
      assert.equal(
        after.leftOut.filter((line) => !/^(virtual table|table room_master_table)/.test(line)),
        [],
      );
      if (before) await step(`${app} ${parseInt(file)}`, before, after);
      before = after;
    }
  });
}

async function step(label, before, after) {
  const renamed = RENAMES[label] ?? {};
  const old = using(
    before.url,
    (database) => (fill(database, before.schema), rowsOf(database, before.schema)),
  );
  let text = withBackfills(before, after, renamed);
  for (const [from, to] of Object.values(renamed).flatMap(Object.entries)) {
    text = text.replace(new RegExp(`(\\n  ${to}: +\\w+)`), `$1 @was(${from})`);
  }
  const { losses } = plan(text, record([], before.text));
  assert.equal((await migrate(before.url, before.text, text)).differences, [], label);

  const structure = (url) => using(url, (database) => structureOf(database, after.schema));
  assert.equal(structure(before.url), structure(after.url), label);
  const now = using(before.url, (database) => rowsOf(database, after.schema));
  let gone = 0;
  for (const [table, rows] of Object.entries(old)) {
    const kept = now[table === "Logs" && !now.Logs ? "Log" : table];
    if (!kept) gone++;
    for (const column of kept ? Object.keys(rows[0]) : []) {
      const name = renamed[table]?.[column] ?? column;
      assert.is(kept.length, ROWS.length, `${label}: ${table}`);
      if (!(name in kept[0])) gone++;
      else
        assert.equal(
          kept.map((row) => String(row[name])),
          rows.map((row) => String(row[column])),
          `${label}: ${table}.${column}`,
        );
    }
  }
  assert.is(losses.length, gone, `${label}: each table and column that goes is announced`);
}

test.run();
