import type { Inspector } from "../../introspect/inspector.js";
import { createSearch } from "../search.js";
import { introspect } from "./read-catalog.js";
import { spelling } from "./spelling.js";

export const mysqlInspector: Inspector = {
  hasEnumTypes: false,
  needsConstraintNames: true,
  introspect,
  spelling,
  createSearch,
};
