export { cipherLabels } from "./cipher-labels.js";
export { emptyMigrationFiles, migrationFiles, missingScripts } from "./files.js";
export { migrationDiagnostics, planMigration, recordedSnapshot, reviewMigration } from "./plan.js";
export { describeRisks, renderScript } from "./render.js";
export type { Review } from "./review.js";
export type { Risk, Step } from "./step.js";
export type * from "./types.js";
