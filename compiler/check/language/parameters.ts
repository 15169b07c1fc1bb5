import type { ReferentialAction } from "../../schema/schema.js";
import type { DatetimeStorage, Target } from "../../schema/types.js";
import { choice, named, type ParameterSpec } from "./specs.js";

export const TARGETS: readonly Target[] = ["sqlite", "postgres", "mysql", "sqlserver"];

export const ACTIONS: readonly ReferentialAction[] = [
  "cascade",
  "restrict",
  "setNull",
  "setDefault",
  "noAction",
];

export const DATETIME_STORAGES: readonly DatetimeStorage[] = [
  "iso",
  "sqlText",
  "epochMillis",
  "epochSeconds",
];

export const constraintName = named("name", "string", "Its name in the database.");

export const indexOptions = [
  named("where", "expression", "Covers only the rows for which this holds."),
  constraintName,
];

export const indexKindOptions = [
  choice("using", ["hash", "gin", "gist", "spgist", "brin"], "The kind of index, on PostgreSQL."),
  named("ops", "string", "An operator class for each part, in place of the type's own."),
];

export const referenceOptions = [
  named("as", "name", "The relation's name."),
  choice("onDelete", ACTIONS, "What deleting the referenced row does; `noAction` by default."),
  choice("onUpdate", ACTIONS, "What changing the referenced key does; `noAction` by default."),
  named("deferred", "bool", "Checks the reference at commit, not after each statement."),
  named("index", "bool", "`false` leaves out the index on the referencing columns."),
  named("constraint", "bool", "`false` makes the relation alone, with no foreign key."),
  constraintName,
];

export function perTarget(what: string): ParameterSpec[] {
  return TARGETS.map((target) => named(target, "string", `The ${what} on ${target}.`));
}

export const seedParameters = [
  named("env", "names", "The environments that the seed runs in; all by default."),
  named("after", "seeds", "Seeds that must run first."),
  named("order", "integer", "Lower numbers run first; 0 by default."),
  named("version", "integer", "Raising it runs the seed again; 1 by default."),
];
