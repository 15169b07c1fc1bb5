import type { ast, Location } from "../../grammar/index.js";
import { mysqlCapabilities } from "../dialects/mysql/capabilities.js";
import { postgresCapabilities } from "../dialects/postgres/capabilities.js";
import { sqliteCapabilities } from "../dialects/sqlite/capabilities.js";
import { sqlserverCapabilities } from "../dialects/sqlserver/capabilities.js";
import type { Capabilities } from "../schema/capabilities.js";
import type { PerTarget, Target } from "../schema/types.js";
import type { Context } from "./context.js";

export const capabilities: PerTarget<Capabilities> = {
  sqlite: sqliteCapabilities,
  postgres: postgresCapabilities,
  mysql: mysqlCapabilities,
  sqlserver: sqlserverCapabilities,
};

/** The targets that a program can connect to. */
export function drivenTargets(targets: readonly Target[]): Target[] {
  return targets.filter((target) => !capabilities[target]?.scriptsOnly);
}

/**
 * Reports, once, what the project's targets cannot do. `limitOf` gives the end of a sentence
 * that starts with the target's name, or false where the target is content.
 */
export function checkTargets(
  context: Context,
  where: ast.NodeBase | Location,
  limitOf: (target: Capabilities, name: Target) => string | false,
  remedy: string,
): boolean {
  const refusing: string[] = [];
  let limit: string | undefined;
  for (const name of context.project.settings.targets) {
    const target = capabilities[name]!;
    const found = limitOf(target, name);
    if (found && found === (limit ??= found)) refusing.push(target.displayName);
  }
  if (limit === undefined) return true;
  context.report("unsupported-by-target", where, { target: refusing.join(" and "), limit, remedy });
  return false;
}
