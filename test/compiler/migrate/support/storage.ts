// Writes and reads canonical values in each database's stored form. Reading is strict: a value in
// any other form comes back as something that equals no canonical one.

const quote = (text) => `'${text.replaceAll("'", "''")}'`;
const isWhole = ({ kind }) => ["int", "long", "bigint"].includes(kind);
const isNarrow = ({ kind, precision }) => kind === "decimal" && precision <= 15;
const UNITS = { epochMillis: 1, epochSeconds: 1000 };

function storedText(value, { stored }) {
  if (stored === "sqlText") return value.replace("T", " ").replace(/(\.000)?Z$/, "");
  return stored ? String(Date.parse(value) / UNITS[stored]) : value;
}

function instantOf(text, { stored }) {
  if (UNITS[stored]) return new Date(Number(text) * UNITS[stored]).toJSON();
  return new Date(`${text.replace(" ", "T").replace(/\+00$/, "")}Z`).toJSON();
}

const sqlite = {
  literal(value, type) {
    if (value === null) return "NULL";
    if (type.list) {
      const isBare = ["int", "long", "float", "bool", "json"].includes(type.kind);
      return quote(`[${value.map((item) => (isBare ? item : JSON.stringify(item))).join(",")}]`);
    }
    if (type.kind === "bytes") return `X'${value}'`;
    const isBare = isWhole(type) || isNarrow(type) || ["float", "bool"].includes(type.kind);
    return isBare ? value : quote(storedText(value, type));
  },
  select: (column) => column,
  decode(raw, type) {
    if (raw === null) return null;
    const value = type.list ? JSON.parse(raw).map((item) => fromJson(item, type)) : read(raw, type);
    const isCanonical = !type.list || sqlite.literal(value, type) === quote(raw);
    return isCanonical ? value : { raw };
  },
};

function fromJson(item, { kind }) {
  if (kind === "float") return String(item);
  return kind === "json" ? JSON.stringify(item) : String(item);
}

function read(raw, type) {
  const when = (holds, value) => (holds ? value : { raw: `${typeof raw} ${raw}` });
  if (isWhole(type)) return when(typeof raw === "bigint", String(raw));
  if (isNarrow(type)) {
    const text = Number(raw).toFixed(type.scale);
    return when(typeof raw !== "string" && Number(text) === Number(raw), text);
  }
  if (type.kind === "float") return when(typeof raw === "number", String(raw));
  if (type.kind === "bool") return when(raw === 0n || raw === 1n, String(raw === 1n));
  if (type.kind === "bytes") return when(Buffer.isBuffer(raw), raw.toString("hex"));
  if (type.kind === "json") return JSON.stringify(JSON.parse(raw));
  if (!type.stored) return when(typeof raw === "string", raw);
  const instant = instantOf(String(raw), type);
  return when(storedText(instant, type) === String(raw), instant);
}

const postgres = {
  literal(value, type) {
    if (value === null) return "NULL";
    const text = (item) => (type.kind === "bytes" ? `\\x${item}` : storedText(item, type));
    if (!type.list) return quote(text(value));
    return quote(`{${value.map((item) => `"${text(item).replace(/["\\]/g, "\\$&")}"`).join(",")}}`);
  },
  select: (column, type) => (type.list ? `${column}::text[]` : `${column}::text`),
  decode(raw, type) {
    if (raw === null) return null;
    if (Array.isArray(raw)) return raw.map((item) => postgres.decode(item, type));
    if (type.kind === "float") return String(Number(raw));
    if (type.kind === "bytes") return raw.slice(2);
    if (type.kind === "json") return JSON.stringify(JSON.parse(raw));
    return type.kind === "datetime" ? instantOf(raw, type) : raw;
  },
};

const mysql = {
  literal(value, type) {
    if (value === null || type.list || type.kind === "bytes") return sqlite.literal(value, type);
    if (type.kind === "bool") return value;
    const isInstant = type.kind === "datetime" && !UNITS[type.stored];
    return quote(storedText(value, isInstant ? { stored: "sqlText" } : type));
  },
  select: (column, { kind, list }) =>
    kind === "bytes" && !list ? `lower(hex(${column}))` : `CAST(${column} AS CHAR)`,
  decode(raw, type) {
    if (raw === null || type.list) return sqlite.decode(raw, type);
    if (type.kind === "bool") return { 0: "false", 1: "true" }[raw] ?? { raw };
    if (type.kind === "time") return raw.replace(/\.?0*$/, "");
    return type.kind === "bytes" ? raw : postgres.decode(raw, type);
  },
};

export const storage = { sqlite, postgres, mysql };
