import type { DialectTools } from "../../contracts/dialect.js";
import { copier } from "./copier.js";
import { introspect } from "./introspect/read-catalog.js";
import { spelling } from "./introspect/spelling.js";
import { pullSqlite } from "./pull/index.js";
import { prismaOnSqlite } from "./pull/prisma.js";

export const tools: DialectTools = {
  inspector: {
    hasEnumTypes: false,
    needsConstraintNames: false,
    introspect,
    spelling,
  },
  pull: pullSqlite,
  prisma: prismaOnSqlite,
  copier,
};
