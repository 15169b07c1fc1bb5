// The compiler's stages with the registry handed down, as its entry points call them.
import * as checker from "../../compiler/check/index.js";
import { dialects } from "../../compiler/dialects/index.js";
import * as planner from "../../compiler/migration-planner/index.js";
import * as verify from "../../compiler/verify/index.js";

export const check = (sources) => checker.check(sources, dialects);

export const planMigration = (schema, recorded, options?) =>
  planner.planMigration(schema, recorded, dialects, options);

export const migrationDiagnostics = (schema, recorded) =>
  planner.reviewMigration(schema, recorded, dialects).diagnostics;

export const missingScripts = (schema, recorded) =>
  planner.missingScripts(schema, recorded, dialects);

export const findDrift = (executor, target, snapshot) =>
  verify.findDrift(executor, dialects[target], snapshot);
