import type { PerTarget, Target } from "../../schema/types.js";
import { mysqlInspector } from "../mysql/introspect/index.js";
import { postgresInspector } from "../postgres/introspect/index.js";
import { sqliteInspector } from "../sqlite/introspect/index.js";
import type { Inspector } from "./inspector.js";

export type * from "./catalog.js";
export type * from "./inspector.js";

const inspectors: PerTarget<Inspector> = {
  sqlite: sqliteInspector,
  postgres: postgresInspector,
  mysql: mysqlInspector,
};

export function inspectorFor(target: Target): Inspector {
  const inspector = inspectors[target];
  if (!inspector) throw new Error(`There is no introspection for the target "${target}".`);
  return inspector;
}
