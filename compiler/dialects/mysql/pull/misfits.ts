// Some columns can hold what the type that matches them cannot, so their rows are looked at.
import { select, type Executor } from "../../../../runtime/for-compiler.js";
import type { CatalogColumn } from "../../../contracts/catalog.js";
import { quoteName } from "../sql/literals.js";
import { shortName, type Reading } from "./types.js";

export interface Misfit {
  readonly types: RegExp;
  /** Holds for a value that does not fit. */
  condition(column: string, type: string): string;
  readonly instead: Reading;
}

const asText = (reason: string): Reading => ({
  type: { kind: "string" },
  note: `is read as text, since it has ${reason}`,
});

const ZERO_DATES: Misfit = {
  types: /^(date|timestamp)/,
  condition: (column) => `CAST(${column} AS CHAR) REGEXP '^0000|-00'`,
  instead: asText("zero dates"),
};

export const SPANS: Misfit = {
  types: /^time\b/,
  condition: (column) => `time_to_sec(${column}) NOT BETWEEN 0 AND 86399.999999`,
  instead: asText("values that are no time of day"),
};

const MISFITS: readonly Misfit[] = [
  ZERO_DATES,
  SPANS,
  {
    types: /^tinyint\(1\)$/,
    condition: (column) => `${column} NOT IN (0, 1)`,
    instead: { type: { kind: "int" }, note: "is an int, since it has values besides 0 and 1" },
  },
  {
    types: /^bigint.* unsigned/,
    condition: (column) => `${column} > 9223372036854775807`,
    instead: {
      type: { kind: "decimal", precision: 20, scale: 0 },
      note: "is a decimal, since it has values past 2^63",
    },
  },
  {
    // Outside strict mode, a value that is no member is written as the empty text.
    types: /^enum\(/,
    condition: (column, type) =>
      `CONVERT(${column} USING utf8mb4) COLLATE utf8mb4_bin NOT IN ${type.slice("enum".length)}`,
    instead: asText("values that are not among its members"),
  },
];

interface Relation {
  readonly name: string;
  readonly columns: readonly CatalogColumn[];
}

/** In one pass over the rows, and with none where no column is in doubt. */
export async function findMisfits(
  executor: Executor,
  { name, columns }: Relation,
  among: readonly Misfit[] = MISFITS,
): Promise<Map<CatalogColumn, Misfit>> {
  const doubts = columns.flatMap((column) => {
    const misfit = among.find(({ types }) => types.test(shortName(column.type)));
    return misfit ? [[column, misfit] as const] : [];
  });
  if (doubts.length === 0) return new Map();
  const tests = doubts.map(
    ([column, misfit]) => `max(${misfit.condition(quoteName(column.name), column.type)})`,
  );
  const [row = []] = await select(executor, `SELECT ${tests.join(", ")} FROM ${quoteName(name)}`);
  const getsZero = (column: CatalogColumn, misfit: Misfit): boolean =>
    misfit === ZERO_DATES && /^'(0000|[\d-]*-00)/.test(column.default ?? "");
  return new Map(doubts.filter((doubt, place) => Number(row[place]) === 1 || getsZero(...doubt)));
}
