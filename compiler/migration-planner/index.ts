export { cipherLabels } from "./cipher-labels.js";
export {
  editedScripts,
  emptyMigrationFiles,
  isSameScript,
  migrationFiles,
  missingScripts,
} from "./files.js";
export { SNAPSHOT_FILE } from "./history/snapshot-file.js";
export { planMigration, recordedSnapshot, reviewMigration } from "./plan.js";
export { describeRisks, renderScript } from "./render.js";
export type { Risk, Step } from "../changes/step.js";
export { planStores, reviewProject, type RecordedByStore, type StorePlan } from "./stores.js";
export type * from "./types.js";
