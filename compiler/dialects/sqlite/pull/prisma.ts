import { posix, win32 } from "node:path";
import type {
  PrismaColumn,
  PrismaProvider,
  PrismaScalar,
  PrismaSetup,
} from "../../../contracts/prisma-provider.js";
import type { DatetimeStorage } from "../../../schema/types.js";

/** From https://www.prisma.io/docs/orm/overview/databases/sqlite */
const COLUMNS: Record<PrismaScalar, PrismaColumn> = {
  String: { type: { kind: "string" }, sqlType: "TEXT" },
  Boolean: { type: { kind: "bool" }, sqlType: "BOOLEAN" },
  // An `int` would ask for a check that the table lacks.
  Int: { type: { kind: "long" }, sqlType: "INTEGER" },
  BigInt: { type: { kind: "bigint" }, sqlType: "BIGINT", native: "BIGINT" },
  Float: { type: { kind: "float" }, sqlType: "REAL" },
  Decimal: {
    type: { kind: "float" },
    sqlType: "DECIMAL",
    native: "DECIMAL",
    note: "is a float, as SQLite holds it: make it decimal(p, s) if you know its scale",
  },
  DateTime: { type: { kind: "datetime" }, sqlType: "DATETIME", native: "DATETIME" },
  Json: { type: { kind: "json" }, sqlType: "JSONB", native: "JSONB" },
  Bytes: { type: { kind: "bytes" }, sqlType: "BLOB" },
};

function storageOf({ usesDrivers }: PrismaSetup): DatetimeStorage {
  return usesDrivers ? "iso" : "epochMillis";
}

export const prismaOnSqlite: PrismaProvider = {
  names: ["sqlite"],
  enums: "text",
  longestName: 63,
  joinTableHasKey: false,
  numbersEveryIntegerKey: true,
  notes: (setup) => [
    `times are taken to be stored as ${storageOf(setup)}: Prisma's own engine writes epochMillis, and its driver adapters write iso`,
    "the URL must read sqlite:PATH, from this folder, where Prisma's read file:PATH",
  ],
  url(text, folder) {
    const path = /^file:([^?]+)/.exec(text)?.[1];
    // Windows takes both `/data` and `C:/data` for absolute.
    return path && `sqlite:${win32.isAbsolute(path) ? path : posix.join(folder, path)}`;
  },
  column({ name, native }, setup) {
    const column = native ? undefined : COLUMNS[name];
    return column?.type.kind === "datetime" ? { ...column, stored: storageOf(setup) } : column;
  },
};
