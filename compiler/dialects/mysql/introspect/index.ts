import { selectTexts } from "../../../../runtime/for-compiler.js";
import type { Inspector } from "../../introspect/inspector.js";
import { createSearch } from "../search.js";
import { introspect } from "./read-catalog.js";
import { spelling } from "./spelling.js";

export const mysqlInspector: Inspector = {
  hasEnumTypes: false,
  needsConstraintNames: true,
  introspect,
  // As servers on Windows and macOS do.
  ignoresTableCase: async (executor) =>
    (await selectTexts(executor, "SELECT @@lower_case_table_names"))[0] !== "0",
  spelling,
  createSearch,
};
