// Each database through its own driver, with none of DataSmith between. `shown` is SQL for a value's
// text, and `stored` for a text that differs whenever the stored bytes do.
import Database from "better-sqlite3";
import pg from "pg";

async function sqlite(url) {
  const database = new Database(url.slice("sqlite:".length));
  database.pragma("synchronous = off");
  return {
    run: async (sql) => void database.exec(sql),
    select: async (sql) => database.prepare(sql).raw().all(),
    close: async () => database.close(),
    unchecked: (sql) =>
      `pragma foreign_keys = off; begin; ${sql}; commit; pragma foreign_keys = on`,
    isBrokenConstraint: ({ code }) =>
      /^SQLITE_CONSTRAINT_(PRIMARYKEY|UNIQUE|FOREIGNKEY|NOTNULL)/.test(code),
    lacksOperator: () => false,
    // As text, 10:00:00.000 comes after 10:00:00. As an instant it is the same.
    instant: (value) =>
      `iif(${value} glob '????-??-?? ??:??:??.000', substr(${value}, 1, 19), ${value})`,
    shown: ({ name }) =>
      `case typeof(${name}) when 'blob' then hex(${name}) when 'real' then quote(${name}) else cast(${name} as text) end`,
    stored: ({ name }) =>
      `quote(${name}) || iif(typeof(${name}) = 'text' and (instr(hex(${name}), '00') or ${name} glob '*[^ -~]*'), ' ' || hex(${name}), '')`,
  };
}

async function postgres(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(
    "set timezone = 'UTC'; set extra_float_digits = 3; set synchronous_commit = off",
  );
  // A cast to text would drop the padding of char(n), and add a mask to inet.
  const shown = ({ name }) => `case when num_nulls(${name}) = 0 then concat(${name}) end`;
  return {
    run: async (sql) => void (await client.query(sql)),
    select: async (text) => (await client.query({ text, rowMode: "array" })).rows,
    close: () => client.end(),
    unchecked: (sql) => `begin; set local session_replication_role = replica; ${sql}; commit`,
    isBrokenConstraint: ({ code }) => ["23502", "23503", "23505", "22003"].includes(code),
    lacksOperator: ({ code }) => code === "42883",
    shown,
    stored: shown,
  };
}

async function mysql(uri) {
  const { createConnection } = await import("mysql2/promise");
  const client = await createConnection({ uri, multipleStatements: true, charset: "utf8mb4" });
  // As lax as the servers that old data comes from.
  await client.query(
    "set time_zone = '+00:00', sql_mode = 'NO_BACKSLASH_ESCAPES,ALLOW_INVALID_DATES'",
  );
  function shown({ name, type: { family } }) {
    if (family === "bytes" || family === "bits") return `hex(${name})`;
    return `cast(${family === "single" ? `cast(${name} as double)` : name} as char)`;
  }
  return {
    run: async (sql) => void (await client.query(sql)),
    select: async (sql) => (await client.query({ sql, rowsAsArray: true }))[0],
    close: () => client.end(),
    unchecked: (sql) =>
      `set foreign_key_checks = 0; begin; ${sql}; commit; set foreign_key_checks = 1`,
    isBrokenConstraint: ({ sqlState }) => sqlState === "23000",
    lacksOperator: () => false,
    shown,
    stored: (column) =>
      column.type.family === "text"
        ? `concat(${shown(column)}, ' ', hex(cast(${column.name} as binary)))`
        : shown(column),
  };
}

export const bareDrivers = { sqlite, postgres, mysql };
