import type { DialectTools } from "../../contracts/dialect.js";
import { copier } from "./copier.js";
import { introspect } from "./introspect/read-catalog.js";
import { spelling } from "./introspect/spelling.js";
import { pullPostgres } from "./pull/index.js";
import { prismaOnPostgres } from "./pull/prisma.js";

export const tools: DialectTools = {
  inspector: {
    hasEnumTypes: true,
    needsConstraintNames: true,
    introspect,
    spelling,
  },
  pull: pullPostgres,
  prisma: prismaOnPostgres,
  copier,
};
