import { selectTexts } from "../../../runtime/for-compiler.js";
import type { DialectTools } from "../../contracts/dialect.js";
import { copier } from "./copier.js";
import { introspect } from "./introspect/read-catalog.js";
import { spelling } from "./introspect/spelling.js";
import { pullMysql } from "./pull/index.js";
import { prismaOnMysql } from "./pull/prisma.js";

export const tools: DialectTools = {
  inspector: {
    hasEnumTypes: false,
    needsConstraintNames: true,
    introspect,
    // As servers on Windows and macOS do.
    ignoresTableCase: async (executor) =>
      (await selectTexts(executor, "SELECT @@lower_case_table_names"))[0] !== "0",
    spelling,
  },
  pull: pullMysql,
  prisma: prismaOnMysql,
  copier,
};
