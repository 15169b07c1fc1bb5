// Tables as other tools make them: each database's own types, collations and kinds of index.

const TEXTS = [
  "ann",
  "Ann",
  "ANN",
  "ann ",
  "Émile",
  "émile",
  "Emile",
  "bo",
  "Bob",
  "a_b",
  "zoe",
  "12",
];
const INSTANTS = [
  ...["2024-01-10 00:00:00.000", "2024-01-10 10:20:30.000", "2024-01-10 10:20:30.120"],
  ...["2024-02-29 23:59:59.999", "2024-03-01 00:00:00.000", "2099-12-31 12:00:00.000"],
];
const quoted = (text) => `'${text}'`;
const instantOf = (text) => new Date(`${text.replace(" ", "T")}Z`);

/** For each kind of value: the type of a parameter, the values, and how SQL and programs spell one. */
export const KINDS = {
  text: { type: "string", values: TEXTS, literal: quoted },
  int: { type: "int", values: [0, 1, 2, 7, 100] },
  float: { type: "float", values: [0.5, 2, 7.25, 100] },
  decimal: { type: "decimal(10, 2)", values: ["0.10", "2.00", "19.99", "100.00"] },
  datetime: { type: "datetime", values: INSTANTS, literal: quoted, given: instantOf },
  date: { type: "date", values: ["2024-01-10", "2024-02-29", "2099-12-31"], literal: quoted },
  uuid: {
    type: "uuid",
    values: ["00000000-0000-4000-8000-00000000000a", "ffffffff-0000-4000-8000-000000000001"],
    literal: quoted,
  },
  bool: { type: "bool", values: [true, false] },
  enum: { type: "string", values: ["small", "medium", "large"], literal: quoted },
  inet: { type: "string", values: ["10.0.0.9", "10.0.0.10", "9.1.1.1"], literal: quoted },
};

const each = (kind, ...types) => types.map((type) => ({ kind, type }));
const lowered = (column) => ({ ...column, formulas: ["lower(#)"] });
const DAY = { formulas: ["date(#)"] };

/** `spell` gives a value as the column stores it, and `formulas` are its expression indexes. */
const DATABASES = {
  sqlite: {
    columns: [
      ...each("text", "TEXT", "VARCHAR(20)", "TEXT COLLATE NOCASE", "TEXT COLLATE RTRIM").map(
        lowered,
      ),
      ...each("int", "INTEGER"),
      ...each("float", "REAL"),
      ...each("decimal", "DECIMAL(10,2)"),
      ...each("date", "DATE"),
      ...each("uuid", "UUID"),
      { kind: "bool", type: "BOOLEAN", spell: Number },
      { kind: "datetime", type: "DATETIME", spell: (text) => text.replace(".000", ""), ...DAY },
      { kind: "datetime", type: "TIMESTAMP", spell: (text) => text, ...DAY },
      { kind: "datetime", type: "DATETIME", spell: (text) => instantOf(text).toISOString() },
      { kind: "datetime", type: "DATETIME", spell: (text) => instantOf(text).getTime() },
    ],
  },
  postgres: {
    start: `create extension citext; create extension pg_trgm;
      create type size as enum ('small', 'medium', 'large');
      create domain handle as citext check (value <> 'zoey');
      create domain label as varchar(20);
      create domain amount as integer check (value >= 0);
      create collation caseless (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`,
    columns: [
      { kind: "text", type: "text", formulas: ["lower(#)", "# text_pattern_ops"], trigrams: true },
      ...each("text", "varchar(20)", "citext", "char(8)", "handle", "label").map(lowered),
      ...each("text", 'text collate "sv-x-icu"').map(lowered),
      { kind: "text", type: "text collate caseless", hasNoPatterns: true },
      ...each("int", "smallint", "integer", "amount"),
      ...each("float", "real", "double precision"),
      ...each("decimal", "numeric(10,2)", "numeric"),
      { kind: "datetime", type: "timestamp(3)", ...DAY },
      ...each("datetime", "timestamp", "timestamptz"),
      ...each("date", "date"),
      ...each("uuid", "uuid"),
      ...each("enum", "size"),
      ...each("inet", "inet"),
      ...each("bool", "boolean"),
    ],
    end: "analyze",
  },
  mysql: {
    columns: [
      ...["general_ci", "general_ci", "unicode_ci", "bin"].map((name) => ({
        kind: "text",
        type: `varchar(20) collate utf8mb4_${name}`,
      })),
      ...each("text", "varchar(20) character set latin1", "char(8) character set utf8mb3"),
      ...each("int", "int unsigned", "tinyint", "mediumint"),
      ...each("float", "double", "float"),
      ...each("decimal", "decimal(10,2)"),
      ...each("datetime", "datetime(3)", "timestamp(3)"),
      ...each("date", "date"),
      ...each("uuid", "uuid"),
      { kind: "bool", type: "tinyint(1)", spell: Number },
      ...each("enum", "enum('small','medium','large') character set utf8mb4"),
    ],
    // A TIMESTAMP ends in 2038.
    adjust: (text) => text.replaceAll("2099-", "2037-"),
    start: "set time_zone = '+00:00'",
    end: "analyze table one, two",
  },
};

export const ROWS = 120;

/** Two tables with the same columns, some optional, and the SQL that makes and fills them. */
export function createAdoptedLab(random, target) {
  const { start, end, columns: all, adjust = (text) => text } = DATABASES[target];
  const columns = all.map((column, at) => ({
    ...column,
    name: `c${at}`,
    optional: random.chance(40),
    isPartial: target !== "mysql" && random.chance(20),
  }));
  const tables = ["one", "two"].flatMap((table) => [
    `create table ${table} (id integer primary key, ${columns.map(definitionOf)})`,
    `insert into ${table} values ${random.some(ROWS, ROWS, (at) => `(${at + 1}, ${columns.map((column) => valueOf(column, at, random))})`)}`,
    ...columns.flatMap((column) => indexesOf(table, column)),
  ]);
  const zone = target === "postgres" && "set timezone = 'UTC'";
  return { columns, sql: adjust([start, zone, ...tables, end].filter(Boolean).join(";\n")) };
}

function definitionOf({ name, type, optional }) {
  return `${name} ${type} ${optional ? "null" : "not null"}`;
}

function valueOf({ kind, optional, spell }, row, random) {
  if (optional && random.chance(15)) return "null";
  const { values, literal = String } = KINDS[kind];
  // Most rows have a value of their own, so that an index is worth using.
  const filler = { text: `m${row}`, int: 8 + (row % 90) }[kind];
  const value = filler !== undefined && random.chance(70) ? filler : random.pick(values);
  const stored = spell ? spell(value) : value;
  return typeof stored === "number" ? stored : literal(stored);
}

function indexesOf(table, { name, formulas = [], trigrams, isPartial }) {
  const where = isPartial ? ` where ${name} is not null` : "";
  const kinds = [
    `(${name})${where}`,
    ...formulas.map((formula) => `(${formula.replace("#", name)})`),
    ...(trigrams ? [`using gin (${name} gin_trgm_ops)`] : []),
  ];
  return kinds.map((kind, at) => `create index ${table}_${name}_${at} on ${table} ${kind}`);
}
