import type { PrismaProvider, PrismaScalar } from "../../../contracts/prisma-provider.js";
import { builtInType, usualType } from "./types.js";

/** From https://www.prisma.io/docs/orm/overview/databases/mysql */
const DEFAULT_TYPES: Record<PrismaScalar, string> = {
  String: "varchar(191)",
  Boolean: "tinyint(1)",
  Int: "int",
  BigInt: "bigint",
  Float: "double",
  Decimal: "decimal(65,30)",
  DateTime: "datetime(3)",
  Json: "json",
  Bytes: "longblob",
};

/** The other native types are MySQL's own. */
function nativeType(native: string, usual: string): string {
  if (native === "decimal") return "decimal(10,0)";
  if (native.startsWith("tinyint") && usual === "tinyint(1)") return usual;
  return native.replace("(0)", "").replace(/^unsigned([a-z]*)/, "$1 unsigned");
}

export const prismaOnMysql: PrismaProvider = {
  names: ["mysql"],
  collations: { mysqlCollation: "utf8mb4_unicode_ci" },
  enums: "columnType",
  longestName: 64,
  keysAreUnnamed: true,
  joinTableHasKey: false,
  column({ name, native }) {
    const usual = DEFAULT_TYPES[name];
    const sqlType = native ? nativeType(native, usual) : usual;
    const reading =
      name === "Boolean" ? ({ type: { kind: "bool" } } as const) : builtInType(sqlType);
    const { kind } = reading.type;
    // A `bool` would ask for a check that the table lacks.
    const isUsual = sqlType === usualType(reading) && kind !== "bool";
    return {
      ...reading,
      sqlType,
      native: isUsual ? undefined : sqlType,
      currentTime: `CURRENT_TIMESTAMP(${/\((\d)\)/.exec(sqlType)?.[1] ?? 0})`,
      takesNoDefault: kind === "json" || kind === "bytes",
    };
  },
};
