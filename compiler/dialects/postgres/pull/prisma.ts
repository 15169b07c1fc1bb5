import type { PrismaProvider, PrismaScalar } from "../../../contracts/prisma-provider.js";
import { builtInType, isPortable } from "./types.js";

/** From https://www.prisma.io/docs/orm/overview/databases/postgresql */
const DEFAULT_TYPES: Record<PrismaScalar, string> = {
  String: "text",
  Boolean: "boolean",
  Int: "integer",
  BigInt: "bigint",
  Float: "double precision",
  Decimal: "numeric(65,30)",
  DateTime: "timestamp(3)",
  Json: "jsonb",
  Bytes: "bytea",
};

export const prismaOnPostgres: PrismaProvider = {
  names: ["postgresql", "postgres"],
  collations: { collation: "database" },
  enums: "namedType",
  longestName: 63,
  joinTableHasKey: true,
  column({ name, native }) {
    const usual = DEFAULT_TYPES[name];
    // The other native types are PostgreSQL's own.
    const sqlType =
      native?.replace("doubleprecision", "double precision").replace("decimal", "numeric") ?? usual;
    const known = builtInType(sqlType);
    if (known)
      return { ...known, sqlType, native: isPortable(sqlType, known) ? undefined : sqlType };
    if (sqlType === "numeric" || sqlType === "oid")
      return { ...builtInType(usual)!, sqlType, native: sqlType };
    const note = name === "String" ? undefined : `is read as text, since it is ${sqlType}`;
    return { type: { kind: "string" }, sqlType, native: sqlType, note };
  },
};
