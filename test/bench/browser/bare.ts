// Gives the raw contender the few calls of better-sqlite3 that it makes, on SQLite's own JavaScript API.

/** By path: the open databases of @sqlite.org/sqlite-wasm. */
export const databases = new Map();

export default function Database(path) {
  const db = databases.get(path);
  const bound = (statement, values) => (values.length > 0 ? statement.bind(values) : statement);
  return {
    // Its journal and its syncs stay as they come.
    pragma: (text) => text.startsWith("foreign_keys") && db.exec(`pragma ${text}`),
    close: () => db.close(),
    transaction: (work) => ({
      immediate: (...values) => db.transaction("IMMEDIATE", () => work(...values)),
    }),
    prepare(sql) {
      const statement = db.prepare(sql);
      const names = statement.columnCount > 0 ? statement.getColumnNames() : [];
      // Quicker than `get({})`, which asks for the names again.
      function row() {
        const row = {};
        for (let at = 0; at < names.length; at++) row[names[at]] = statement.get(at);
        return row;
      }
      function all(...values) {
        const rows = [];
        for (bound(statement, values); statement.step();) rows.push(row());
        statement.reset();
        return rows;
      }
      const run = (...values) => bound(statement, values).stepReset();
      return { all, run, get: (...values) => all(...values)[0] };
    },
  };
}
