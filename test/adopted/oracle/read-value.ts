// Whether a value from a repository is what the database's own text of it says. A read may give a
// Date's milliseconds and the nearest double of a JSON number. The checks of writes allow neither.
import { isDeepStrictEqual } from "node:util";

/** As digits and an exponent, so that no digit is lost on the way. */
function exactNumber(text) {
  const [, sign, whole, fraction = "", exponent = 0] =
    /^(-?)(\d+)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, "");
  const kept = digits.replace(/0+$/, "");
  return kept
    ? `${sign}${kept}e${Number(exponent) - fraction.length + digits.length - kept.length}`
    : "0";
}

const INSTANT =
  /^(\d{4,6})(-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?(Z|[+-]\d\d(?::\d\d)?)?)?( BC)?$/;

function instantOf(text) {
  const [, year, inYear, clock = "00:00", seconds = ":00", fraction = "", zone = "Z", isBc] =
    INSTANT.exec(text) ?? [];
  if (!year) return undefined;
  const day =
    (isBc ? `-${String(year - 1).padStart(6, "0")}` : `+${year.padStart(6, "0")}`) + inYear;
  if (!new Date(`${day}T00:00Z`).toJSON()?.includes(`${inYear}T`)) return undefined;
  const digits = fraction.padEnd(9, "0");
  const offset = zone.length === 3 ? `${zone}:00` : zone;
  const milliseconds = Date.parse(`${day}T${clock}${seconds}.${digits.slice(0, 3)}${offset}`);
  return { milliseconds, rest: digits.slice(3) };
}

const inAnyZone = (period) =>
  period.replace(/"(.*?)"/g, (_, text) => JSON.stringify(instantOf(text)));

/** Of a PostgreSQL array, whatever its bounds and dimensions. */
export function itemsOf(text) {
  const items = text.replace(/^[^{]*/, "").match(/"(?:[^"\\]|\\.)*"|[^{},]+/gs) ?? [];
  return items.map((item) => {
    if (item === "NULL") return null;
    return item.startsWith('"') ? item.slice(1, -1).replace(/\\(.)/gs, "$1") : item;
  });
}

function isDocument(value, text) {
  const nearest = (_, each) => (typeof each === "bigint" ? Number(each) : each);
  try {
    const parsed = JSON.parse(text);
    return (
      isDeepStrictEqual(value, parsed) ||
      isDeepStrictEqual(JSON.parse(JSON.stringify(value, nearest)), parsed)
    );
  } catch {
    return false;
  }
}

function isList(value, text, family) {
  if (!Array.isArray(value) || (text.includes("{{") && !Array.isArray(value[0]))) return false;
  const [values, items] = [text.includes("{{") ? value.flat() : value, itemsOf(text)];
  return (
    values.length === items.length &&
    values.every((each, place) => isReadOf(each, items[place], { family }))
  );
}

const withoutZeros = (time) =>
  time
    .replace(/^\d\d:\d\d$/, "$&:00")
    .replace(/(\.\d*?)0*$/, "$1")
    .replace(/\.$/, "");

export function isReadOf(value, text, { family, items, sql }) {
  const isUntyped = sql === "" || sql === "blob";
  if (text === null) return value === null;
  if (value === text) return true;
  if (value instanceof Uint8Array) {
    const hex = text.replace("\\x", "").toLowerCase();
    return (
      Buffer.from(value).toString("hex") ===
      (family === "bits" ? hex.padStart(value.length * 2, "0") : hex)
    );
  }
  if (family === "json") return isDocument(value, text);
  if (family === "array") return isList(value, text, items);
  if (family === "period") return inAnyZone(value) === inAnyZone(text);
  if (typeof value === "boolean") return (value ? ["1", "t"] : ["0", "f"]).includes(text);
  if (value instanceof Date) {
    if (!/^-?[\d.]+$/.test(text)) return value.getTime() === instantOf(text)?.milliseconds;
    return [Number(text), Number(text) * 1000].includes(value.getTime());
  }
  if (typeof value === "number" && !Number.isFinite(value))
    return Object.is(value, Number(text)) && /nan|inf|e/i.test(text);
  if (typeof value === "number" && family === "single")
    return Math.fround(value) === Math.fround(Number(text));
  // A whole number is exact in the database, and so it must be here.
  if (typeof value === "number" && (family === "double" || /[.e]/.test(text)))
    return value === Number(text);
  if (typeof value === "number" && Number.isInteger(value))
    return exactNumber(String(BigInt(value))) === exactNumber(text);
  if (typeof value === "string" && family === "time")
    return withoutZeros(value) === withoutZeros(text);
  if (typeof value === "string" && family === "instant") {
    return instantOf(text) !== undefined && isDeepStrictEqual(instantOf(value), instantOf(text));
  }
  // SQLite shows the REAL 7 as 7.0, which it holds equal to the integer.
  if (family === "text" && isUntyped && text === `${value}.0`) return true;
  const isNumeric =
    typeof value === "bigint" ||
    (typeof value === "string" && ["number", "double"].includes(family));
  return isNumeric && exactNumber(String(value)) === exactNumber(text);
}
