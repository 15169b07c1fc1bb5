import { dialects } from "../../dialects/index.js";
import { recordedSnapshot } from "../../migration-planner/index.js";
import { findDrift, type Drift } from "../../verify/index.js";
import type { MigrateContext } from "./context.js";

/** How the database differs from what the named migrations make. */
export function driftFrom(
  { project, session }: MigrateContext,
  names: readonly string[],
): Promise<Drift> {
  const snapshot = recordedSnapshot(project.recorded.filter(({ name }) => names.includes(name)));
  return findDrift(session.connection, dialects[session.driver.dialect.name], snapshot);
}
