import { hasErrors } from "../../../../compiler/diagnostics/index.js";
import { migrationFiles } from "../../../../compiler/migration-planner/index.js";
import { check, planMigration } from "../../../support/compiler.js";

export class InvalidSchema extends Error {}

export function schemaOf(text) {
  const { schema, diagnostics } = check([{ path: "schema.dsm", text }]);
  if (!hasErrors(diagnostics)) return schema;
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  throw new InvalidSchema(`${errors.map(({ message }) => message).join("\n")}\n${text}`);
}

export function plan(text, recorded = [], options = {}) {
  return planMigration(schemaOf(text), recorded, options);
}

let clock = 0;

/** What reading a migration's folder would give. */
export function migrationOf(files, label = "change") {
  const name = `${20300101000000 + ++clock}_${label}`;
  const migration = { name, folder: `/migrations/${name}`, up: {}, down: {}, hasHooks: false };
  for (const { path, text } of files) {
    const [target, direction] = path.split(".");
    if (path === "snapshot.json") migration.snapshot = text;
    else migration[direction][target] = text;
  }
  return migration;
}

/** The history with one more migration, which leads to the schema in `text`. */
export function record(recorded, text, options = {}) {
  const planned = plan(text, recorded, options);
  if (hasErrors(planned.diagnostics)) throw new Error(planned.diagnostics[0].message);
  return [...recorded, migrationOf(migrationFiles(planned))];
}

export function historyOf(...texts) {
  return texts.reduce((recorded, text) => record(recorded, text), []);
}

/** The migrations folder after the branches are merged. */
export function merged(...histories) {
  return [...new Set(histories.flat())].sort((a, b) => (a.name < b.name ? -1 : 1));
}
