// Two tables with a column of every kind, and rows full of nulls, ties and awkward values.
import { createRandom } from "./random.js";

const COLUMNS = {
  n: ["int", "int", [0, 1, 2, 3, -1, -7, 10, 100, 2147483647, -2147483648]],
  l: ["int", "long", [0, 1, 2, -5, 4294967296]],
  b: ["int", "bigint", [0n, 2n, -3n, 9007199254740993n]],
  f: ["float", "float", [0, 0.5, -0.5, 1.5, 2.5, -2.25, 2, 1024]],
  d: [
    "decimal",
    "decimal(10, 2)",
    ["0.00", "0.10", "0.20", "-0.05", "1.00", "2.50", "-19.99", "99999999.99"],
  ],
  e: ["decimal", "decimal(15, 7)", ["0.0000001", "0.1000000", "-2.5000000", "12345678.1234567"]],
  m: [
    "decimal",
    "decimal(18, 4)",
    ["0.0000", "0.1000", "-0.0005", "9.0000", "10.0000", "-1234567.8901"],
  ],
  w: [
    "wide",
    "decimal(30, 10)",
    [
      "0.0000000000",
      "0.1000000000",
      "-9.5000000000",
      "-10.0000000000",
      "12345678901234567890.0123456789",
      "12345678901234567890.0123456788",
    ],
  ],
  s: [
    "text",
    "string(20)",
    [
      "",
      "a",
      "A",
      "b",
      "ab",
      "a_b",
      "a%",
      " a ",
      "É",
      "é",
      "[a]",
      "a*",
      "\\",
      "😀",
      "12",
      "-007",
      "it's",
    ],
  ],
  c: ["nocase", "string @collate(nocase)", ["a", "A", "B", "ab", "a_b", "aB"]],
  ok: ["bool", "bool", [true, false]],
  size: ["enum", "Size", ["small", "medium", "large"]],
  on1: ["date", "date", ["2024-01-31", "2024-02-29", "2023-12-31", "1969-07-20", "2026-01-04"]],
  at1: [
    "datetime",
    "datetime",
    ["2024-01-31T23:59:59.999Z", "2024-02-29T00:00:00.000Z", "1969-12-31T23:59:59.500Z"],
  ],
  at2: [
    "datetime",
    "datetime @stored(epochMillis)",
    ["2024-01-31T23:59:59.999Z", "2024-02-29T00:00:00.000Z", "1969-12-31T23:59:59.500Z"],
  ],
  at3: [
    "datetime",
    "datetime @stored(sqlText)",
    ["2024-01-31T23:59:59.999Z", "2024-02-29T00:00:00.000Z", "2024-02-29T00:00:00.120Z"],
  ],
  at4: [
    "datetime",
    "datetime @stored(epochSeconds)",
    ["2024-01-31T23:59:59.000Z", "2024-02-29T00:00:00.000Z", "1969-12-31T23:59:59.000Z"],
  ],
  t: ["time", "time", ["00:00:00", "13:05:00", "13:05:00.5", "23:59:59.999999"]],
  u: [
    "uuid",
    "uuid",
    ["00000000-0000-4000-8000-00000000000a", "ffffffff-0000-4000-8000-000000000001"],
  ],
  j: [
    "json",
    "json",
    [
      { a: "x", b: [1, 2.5, null], c: true },
      { a: 1, b: "y", c: null },
      [{ a: "z" }, false],
      "text",
      3,
    ],
  ],
  tags: ["list", "string[]", [[], ["a"], ["b", "É", "a"]]],
};

const fields = (optional) =>
  Object.entries(COLUMNS)
    .map(
      ([name, [, type]], index) =>
        `${name}: ${optional(index) ? type.replace(/( @|$)/, "?$1") : type}`,
    )
    .join("\n");

export const labSchema = `
enum Size { small @value("S"), medium, large @value("L") }
model One {
  id: int @id
  ${fields((index) => index % 2 === 0)}
}
model Two {
  id: int @id
  ${fields((index) => index % 3 !== 0)}
  @@softDelete
}
`;

/** The columns of either table, with the kind of each as the generator knows it. */
export const labColumns = [
  { name: "id", kind: "int" },
  ...Object.entries(COLUMNS).map(([name, [kind]]) => ({ name, kind })),
];

export async function fillLab(db, schema, seed) {
  const random = createRandom(seed);
  for (const [name, count] of [
    ["One", 9],
    ["Two", 8],
  ]) {
    const model = schema.models.get(name);
    const rows = random.some(count, count, (index) => {
      const row = { id: index + 1 };
      for (const field of model.columns.filter((each) => each.name in COLUMNS)) {
        const value = random.pick(COLUMNS[field.name][2]);
        row[field.name] =
          field.optional && random.chance(30)
            ? null
            : field.type.kind === "datetime"
              ? new Date(value)
              : value;
      }
      return row;
    });
    await db[model.repository].insertMany(rows);
  }
  await db.two.delete(3);
}
