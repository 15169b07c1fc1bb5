// Values of each of the language's types, in the spelling that they come back in.
import fc from "fast-check";

const text = (maxLength = 12) =>
  fc
    .oneof(
      fc.string({ unit: "binary", maxLength }),
      fc.string({ unit: fc.constantFrom(..."'\"\\{},;%_*?[ \t\r\n$aA😀"), maxLength }),
      fc.constantFrom("NULL", "null", "\\N", "\\.", "1e3", "007", ""),
    )
    .map((value) => value.replaceAll("\0", ""));

function decimal(precision, scale) {
  const limit = 10n ** BigInt(precision) - 1n;
  return fc.oneof(fc.bigInt(-limit, limit), fc.bigInt(-99_999n, 99_999n)).map((units) => {
    const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
    return `${units < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  });
}

const datetime = fc.date({
  min: new Date("0001-01-01T00:00:00.000Z"),
  max: new Date("9999-12-31T23:59:59.999Z"),
  noInvalidDate: true,
});
const float = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const rarity = fc.constantFrom("common", "rare", "epic");
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 8 });
const list = (arbitrary) => fc.array(arbitrary, { maxLength: 3 });
const record = (fields) => fc.record(fields, { noNullPrototype: true });

const { json, stats } = fc.letrec((self) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.boolean(), float, text()),
    list(maybe(self("json"))),
    list(fc.tuple(fc.oneof(text(), fc.constant("__proto__")), maybe(self("json")))).map(
      Object.fromEntries,
    ),
  ),
  stats: record({
    level: fc.integer(),
    rarity,
    seen: maybe(datetime),
    big: maybe(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
    price: maybe(decimal(25, 5)),
    blob: maybe(fc.uint8Array()),
    spot: maybe(record({ x: float, y: float })),
    labels: list(text()),
    children: fc.oneof(
      { maxDepth: 2, depthIdentifier: "stats" },
      fc.constant(null),
      list(self("stats")),
    ),
  }),
}));

/** By the fields of Sample in fixtures/conformance. */
export const orderedValues = {
  text: text(),
  short: text(5),
  native: text(),
  int: fc.integer(),
  long: fc.maxSafeInteger(),
  bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  float,
  bool: fc.boolean(),
  uuid: fc.uuid(),
  bytes: fc.uint8Array(),
  narrow: decimal(15, 4),
  wide: decimal(38, 10),
  datetime,
  sqlText: datetime,
  millis: datetime,
  seconds: datetime.map((date) => new Date(Math.floor(date.getTime() / 1000) * 1000)),
  date: datetime.map((date) => date.toISOString().slice(0, 10)),
  time: datetime.map((date) =>
    date
      .toISOString()
      .slice(11, 23)
      .replace(/\.?0*$/, ""),
  ),
  rarity,
};

const LISTS = {
  texts: "text",
  ints: "int",
  longs: "long",
  bigints: "bigint",
  floats: "float",
  bools: "bool",
  uuids: "uuid",
  blobs: "bytes",
  narrows: "narrow",
  wides: "wide",
  datetimes: "datetime",
  dates: "date",
  times: "time",
  rarities: "rarity",
};

export const listValues = Object.fromEntries(
  Object.entries(LISTS).map(([name, item]) => [name, list(orderedValues[item])]),
);

export const sampleRow = record(
  Object.fromEntries(
    Object.entries({ ...orderedValues, ...listValues, caseless: text(), json, stats }).map(
      ([name, arbitrary]) => [name, maybe(arbitrary)],
    ),
  ),
);
