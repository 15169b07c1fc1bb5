// An independent account of what each value becomes in each type. A value is its canonical text
// (an enum's is the stored one), an array of those, or null.

export const UNFIT = Symbol("unfit");

const decimal = (precision, scale) => ({ kind: "decimal", precision, scale });
export const SCALAR_TYPES = [
  ...["string", "int", "long", "bigint", "float", "bool", "uuid", "bytes"].map((kind) => ({
    kind,
  })),
  ...["datetime", "date", "time", "json"].map((kind) => ({ kind })),
  { kind: "string", length: 5 },
  { kind: "string", length: 40 },
  ...[decimal(4, 0), decimal(8, 2), decimal(15, 4), decimal(20, 0), decimal(30, 10)],
  ...["sqlText", "epochMillis", "epochSeconds"].map((stored) => ({ kind: "datetime", stored })),
];

const NUMBERS = `0 1 7 -3 42 2.5 -0.125 9.3 0.1 12345 1234.5678 2147483648 -2147483648
  9007199254740991 9007199254740993 99999999999.9999 -9223372036854775808 12345678901234567890
  0.0000000001`.split(/\s+/);
const UUID = "0190a8c2-7b1e-7c3d-9f10-5a6b7c8d9e0f";
const INSTANTS = `2026-01-31T00:00:00.000Z 2024-02-29T13:05:09.000Z 1969-12-31T23:59:59.999Z
  0001-01-01T00:00:00.000Z 9999-12-31T23:59:59.120Z`.split(/\s+/);
const OTHERS = {
  bool: ["true", "false"],
  uuid: [UUID, "00000000-0000-0000-0000-000000000000"],
  bytes: ["", "00ff27"],
  date: ["2026-01-31", "0001-01-01", "2024-02-29"],
  time: ["13:05:00", "00:00:00", "23:59:59.5", "01:02:03.000456"],
  json: ['{"a":[1,"b"]}', '"text"', "7"],
};
const NEAR_MISSES = [
  ...["", " 7", "007", "+1", "-0", "1.", ".5", "1.2.3", "1-1", "1e+21", "2.50", "TRUE"],
  ...["2023-02-29", "2026-13-01", "0000-01-01", "2026-1-1", "24:00:00", "13:05", "13:05:00.50"],
  ...["2026-01-31T24:00:00.000Z", "2026-01-31T10:00:00Z", "2026-01-31T10:00:00+02:00", "null"],
  ...[
    "abc",
    "it's",
    'a"b\\c',
    "naïve 😀",
    "two\nlines",
    "abc  ",
    UUID.toUpperCase(),
    UUID.slice(1),
  ],
];

/** Where databases rightly differ, or refuse with an error of their own in place of a guard's. */
export function isUndecided(value, from, to) {
  if (value === null || from.kind === to.kind) return false;
  // They spell these differently, so the lengths differ too.
  if (to.length) return ["json", "float"].includes(from.kind);
  if (from.kind !== "string") return false;
  // Past 15 digits, text becomes a float only if it is how that database spells the float.
  if (to.kind === "float") return /^-?\d{16,17}$/.test(value);
  return to.kind === "json" && value !== "null" && parse(value, to) === UNFIT;
}

export function samplesOf(type) {
  if (type.kind === "enum") return type.values;
  if (type.kind === "string") {
    const texts = [...NUMBERS, ...INSTANTS, ...Object.values(OTHERS).flat(), ...NEAR_MISSES];
    return [...new Set(texts)].filter((text) => [...text].length <= (type.length ?? Infinity));
  }
  if (type.kind === "float") return ["0", "1", "-3", "2.5", "9.3", "0.30000000000000004", "1e+21"];
  const texts = type.kind === "datetime" ? INSTANTS : (OTHERS[type.kind] ?? NUMBERS);
  if (type.kind === "bytes") return texts;
  return texts.map((text) => parse(text, { ...type, list: false })).filter((v) => v !== UNFIT);
}

const isNumber = ({ kind }) => ["int", "long", "bigint", "float", "decimal", "bool"].includes(kind);

export function converts(from, to) {
  const kinds = [from.kind, to.kind];
  if (from.kind === to.kind && !from.list === !to.list) return true;
  if ((from.list || to.list) && kinds.some((k) => ["float", "bytes", "json"].includes(k)))
    return false;
  if (from.kind === to.kind || (isNumber(from) && isNumber(to))) return true;
  if (kinds.includes("string")) return !kinds.includes("bytes");
  return kinds.includes("date") && kinds.includes("datetime");
}

/** Gives the new value, UNFIT, or a test of the new value where databases spell it differently. */
export function convert(value, from, to, member = (text) => text) {
  if (value === null) return null;
  const items = (from.list ? value : [value]).map((item) => convertItem(item, from, to, member));
  if (items.includes(UNFIT)) return UNFIT;
  if (to.list) return items;
  return items.length === 1 ? items[0] : UNFIT;
}

function convertItem(text, from, to, member) {
  if (from.kind === "enum" && to.kind === "enum") return parse(member(text), to);
  if (from.kind === to.kind && ["float", "bytes", "json"].includes(to.kind)) return text;
  if (from.kind === "date" && to.kind === "datetime") return `${text}T00:00:00.000Z`;
  if (from.kind === "datetime" && to.kind === "date") {
    return text.endsWith("T00:00:00.000Z") ? text.slice(0, 10) : UNFIT;
  }
  if (isNumber(from) && isNumber(to)) return convertNumber(text, from, to);
  if (to.kind === "string" && to.length === undefined) {
    if (from.kind === "json") return (found) => JSON.stringify(JSON.parse(found)) === text;
    if (from.kind === "float") return (found) => Number(found) === Number(text);
  }
  return parse(text, to);
}

function convertNumber(text, from, to) {
  let plain = from.kind === "bool" ? String(Number(text === "true")) : text;
  if (from.kind === "float") {
    const number = Number(text);
    const isExact = Math.abs(number) < 1e15 && Number(number.toPrecision(15)) === number;
    if (to.kind === "decimal" && !isExact) return UNFIT;
    plain = number.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 21 });
  }
  const trimmed = plain.includes(".") ? plain.replace(/\.?0*$/, "") : plain;
  if (to.kind === "bool") return { 0: "false", 1: "true" }[trimmed] ?? UNFIT;
  if (to.kind === "float" && from.kind !== "decimal") {
    return fits(trimmed, -(2n ** 53n), 2n ** 53n) ? String(Number(trimmed)) : UNFIT;
  }
  return parse(trimmed, to);
}

const DECIMAL = /^(?!-0[.0]*$)(-?)(0|[1-9]\d*)(?:\.(\d+))?$/;
const fits = (text, low, high) =>
  /^(0|-?[1-9]\d*)$/.test(text) && BigInt(text) >= low && BigInt(text) <= high;

function parse(text, type) {
  const when = (holds, value = text) => (holds ? value : UNFIT);
  switch (type.kind) {
    case "string":
      return when([...text].length <= (type.length ?? Infinity));
    case "int":
      return when(fits(text, -(2n ** 31n), 2n ** 31n - 1n));
    case "long":
      return when(fits(text, 1n - 2n ** 53n, 2n ** 53n - 1n));
    case "bigint":
      return when(fits(text, -(2n ** 63n), 2n ** 63n - 1n));
    case "float": {
      const digits = text.replace(".", "").replace(/^[-0]*|0*$/g, "").length;
      const isOwnText = ["1e+21", "0.30000000000000004"].includes(text);
      return when(isOwnText || (DECIMAL.test(text) && digits <= 15), String(Number(text)));
    }
    case "decimal": {
      const [, sign, whole, written = ""] = DECIMAL.exec(text) ?? [];
      const fraction = written.replace(/0*$/, "");
      if (!whole || fraction.length > type.scale) return UNFIT;
      const decimals = type.scale > 0 ? `.${fraction.padEnd(type.scale, "0")}` : "";
      return when(whole.length <= type.precision - type.scale, sign + whole + decimals);
    }
    case "bool":
      return when(text === "true" || text === "false");
    case "enum":
      return when(type.values.includes(text));
    case "uuid":
      return when(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text), text.toLowerCase());
    case "time":
      return when(/^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{0,5}[1-9])?$/.test(text));
    case "date":
      return when(parse(`${text}T00:00:00Z`, { kind: "datetime" }) !== UNFIT);
    case "datetime": {
      const full = text.replace(/(:\d\d)Z$/, "$1.000Z");
      const isReal = new Date(full).toJSON() === full && full >= "0001";
      return when(isReal && (type.stored !== "epochSeconds" || full.endsWith(".000Z")), full);
    }
    case "json":
      try {
        return when(JSON.parse(text) !== null, JSON.stringify(JSON.parse(text)));
      } catch {
        return UNFIT;
      }
  }
}

/** The type as a schema writes it. */
export function typeText(type, optional = false) {
  const size = type.length ?? (type.kind === "decimal" ? `${type.precision}, ${type.scale}` : "");
  const name = type.name ?? (size === "" ? type.kind : `${type.kind}(${size})`);
  return `${name}${type.list ? "[]" : ""}${optional ? "?" : ""}`;
}
