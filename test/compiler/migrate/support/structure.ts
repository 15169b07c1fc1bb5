// Everything a database says about its own structure, as sorted lines. The order of columns is
// left out, as are the history table and objects whose names start with "hand_".

const isManaged = (name) => !/^(hand_|sqlite_|dsm_migrations)/.test(name);

export function sqliteStructure(connection) {
  return structureLines(connection.prepare("SELECT type, name, sql FROM sqlite_schema").all());
}

export function structureLines(objects) {
  return objects
    .filter(({ name }) => isManaged(name))
    .flatMap(({ type, name, sql }) => {
      if (type !== "table" || /^CREATE VIRTUAL/.test(sql)) return sql;
      return definitionsOf(sql).map((definition) => `${name}: ${definition}`);
    })
    .sort();
}

/** The columns and constraints of a CREATE TABLE, without comments. */
function definitionsOf(sql) {
  const definitions = [""];
  let depth = 0;
  for (const [token] of sql.matchAll(/"[^"]*"|'[^']*'|\/\*[^]*?\*\/|[^]/g)) {
    if (token === ")") depth--;
    if (token === "," && depth === 1) definitions.push("");
    else if (depth > 0 && !token.startsWith("/*")) definitions.push(definitions.pop() + token);
    if (token === "(") depth++;
  }
  return definitions.map((definition) => definition.trim());
}

const POSTGRES_STRUCTURE = `
  WITH own AS (SELECT oid AS id, relname AS name, relkind AS kind FROM pg_class
    WHERE relnamespace = current_schema()::regnamespace)
  SELECT name::text, concat_ws(' ', kind, obj_description(id, 'pg_class'), CASE kind
      WHEN 'i' THEN pg_get_indexdef(id, 0, true) WHEN 'v' THEN pg_get_viewdef(id) END)
    FROM own WHERE kind <> 'S'
  UNION ALL
  SELECT name, concat_ws(' ', attname, format_type(atttypid, atttypmod), attcollation::regcollation,
      attnotnull, attidentity, attgenerated, pg_get_expr(adbin, adrelid), col_description(id, attnum),
      (SELECT seqtypid::regtype FROM pg_sequence WHERE attidentity <> ''
        AND seqrelid = pg_get_serial_sequence(id::regclass::text, attname)::regclass))
    FROM own JOIN pg_attribute ON attrelid = id AND attnum > 0 AND NOT attisdropped
    LEFT JOIN pg_attrdef ON adrelid = id AND adnum = attnum
    WHERE kind IN ('r', 'v')
  UNION ALL
  SELECT name, concat_ws(' ', conname, pg_get_constraintdef(c.oid))
    FROM own JOIN pg_constraint c ON conrelid = id WHERE contype <> 'n'
  UNION ALL
  SELECT typname, concat_ws(' ', obj_description(t.oid, 'pg_type'),
      ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder))
    FROM pg_type t WHERE typtype = 'e' AND typnamespace = current_schema()::regnamespace
  UNION ALL
  SELECT proname, 'function' FROM pg_proc WHERE pronamespace = current_schema()::regnamespace`;

export async function postgresStructure(client) {
  const query = { name: "structure", text: POSTGRES_STRUCTURE, rowMode: "array" };
  const { rows } = await client.query(query);
  return rows
    .filter(([name]) => isManaged(name))
    .map(([name, definition]) => `${name}: ${definition}`)
    .sort();
}

/** `rows` runs a query in the database. */
export async function mysqlStructure(rows) {
  const names = (await rows("SHOW FULL TABLES")).filter(([name]) => isManaged(name));
  const lines = [];
  for (const [name, kind] of names) {
    const [[, sql]] = await rows(`SHOW CREATE TABLE "${name.replaceAll('"', '""')}"`);
    const definitions =
      kind === "VIEW" ? [sql] : sql.replace(/ AUTO_INCREMENT=\d+/, "").split("\n");
    const managed = definitions.filter((line) => !line.includes('KEY "hand_'));
    lines.push(...managed.map((line) => `${name}: ${line.trim().replace(/,$/, "")}`));
  }
  return lines.sort();
}
