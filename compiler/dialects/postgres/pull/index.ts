import { parse as parseArray } from "postgres-array";
import { select, type Executor } from "../../../../runtime/for-compiler.js";
import type { Catalog, CatalogColumn } from "../../../contracts/catalog.js";
import type { ColumnReader, ColumnReading } from "../../../contracts/puller.js";
import { elementOf } from "../../../schema/describe-type.js";
import type { DecimalType, ListType } from "../../../schema/types.js";
import { postgresCapabilities } from "../capabilities.js";
import { postgresSql } from "../sql/index.js";
import { readFunctions } from "./functions.js";
import { readRemarks } from "./remarks.js";
import { builtInType, isPortable, shortName } from "./types.js";

/** Domains and enums, each by the name that a column's type has. */
const OWN_TYPES = `
  SELECT format_type(oid, NULL),
    CASE typtype WHEN 'd' THEN format_type(typbasetype, typtypmod) END,
    CASE WHEN typtype = 'e' AND typnamespace = to_regnamespace(quote_ident(current_schema()))
      THEN typname::text END
  FROM pg_type WHERE typtype IN ('d', 'e')`;

/** What a `numeric` with no limits is given at the least. */
const ROOMY = { digits: 28, scale: 10 };

export async function pullPostgres(executor: Executor, catalog: Catalog): Promise<ColumnReader> {
  const rows = (await select(executor, OWN_TYPES)) as [string, string | null, string | null][];
  const ownTypes = new Map(rows.map(([type, base, name]) => [type, { base, name }]));
  const texts = catalog.tables
    .flatMap(({ columns }) => columns)
    .filter(({ type }) => /^(text|varchar|char|citext)\b/.test(shortName(type)));
  const countOf = (wanted?: string): number =>
    texts.filter(({ collation }) => collation === wanted).length;
  const hasOwn = texts.length > countOf("dsm_nocase");
  const isUncollated = hasOwn && countOf(undefined) >= countOf("C");

  function baseOf(type: string): string {
    const element = type.replace(/\[\]$/, "");
    const base = ownTypes.get(element)?.base;
    return base ? baseOf(base) + type.slice(element.length) : type;
  }

  async function readType(table: string, column: CatalogColumn): Promise<ColumnReading> {
    const base = baseOf(column.type);
    const element = base.replace(/\[\]$/, "");
    const name = catalog.enums.find((each) => each.name === ownTypes.get(element)?.name)?.name;
    const known =
      name === undefined
        ? builtInType(shortName(element))
        : { type: { kind: "enum", name } as const };
    if (base === "numeric") {
      const type = await measureNumeric(executor, table, column.name);
      return {
        type,
        note: `has no limits, and is given ${type.scale} decimals: raise that if it needs more`,
      };
    }
    const reading = known ?? {
      type: { kind: "string" },
      note: `is read as text, since it is ${column.type}`,
    };
    if (element === base) return reading;
    return {
      ...reading,
      stored: undefined,
      type: { kind: "list", element: reading.type as ListType["element"] },
    };
  }

  return {
    ...(await readRemarks(executor)),
    functions: await readFunctions(executor),
    collations: isUncollated ? { collation: "database" } : {},
    readViewColumn: (view, column) => readType(view.name, column),
    async readColumn(table, column) {
      const reading = await readType(table.name, column);
      return {
        ...reading,
        ...storageOf(column, reading, isUncollated, baseOf(column.type) !== column.type),
      };
    },
    readList: (text) => (text.startsWith("{") ? parseArray(text).map(String) : undefined),
  };
}

/** `@native` and `@collate`, each only where the column would be another without it. */
function storageOf(
  column: CatalogColumn,
  { type, stored }: ColumnReading,
  isUncollated: boolean,
  isDomain: boolean,
): Pick<ColumnReading, "native" | "collation"> {
  const declared = shortName(column.type);
  const element = elementOf(type);
  if (element.kind === "enum") return { native: isDomain ? declared : undefined };
  const native = isPortable(declared, { type, stored }) ? undefined : declared;
  if (element.kind !== "string") return { native };
  const name = column.collation;
  if (name === undefined) return { native: isUncollated ? native : declared };
  if (name === "C" && !native && !isUncollated) return {};
  // A list takes no `@collate`, so `pull` goes on to report that its collation differs.
  if (type.kind === "list") return { native };
  return { native, collation: name === "dsm_nocase" ? "nocase" : { postgres: name } };
}

async function measureNumeric(
  executor: Executor,
  table: string,
  column: string,
): Promise<DecimalType> {
  const { quoteName } = postgresSql;
  const value = quoteName(column);
  const [row] = await select(
    executor,
    `SELECT max(length(trunc(abs(${value}))::text)), max(scale(${value})) FROM ${quoteName(table)}`,
  );
  const limit = postgresCapabilities.maxDecimalPrecision;
  const scale = Math.min(Math.max(Number(row?.[1]), ROOMY.scale), limit / 2);
  const digits = Math.max(Number(row?.[0]), ROOMY.digits);
  return { kind: "decimal", precision: Math.min(digits + scale, limit), scale };
}
