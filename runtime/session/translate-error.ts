import type { Catalog } from "../catalog/catalog.js";
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Failure } from "../contracts/dialect.js";
import type { Constraint, ModelDescription } from "../definitions/definition.js";
import * as errors from "../errors.js";
import { DataError, messageOf } from "../errors.js";
import type { Operation } from "./operation.js";
import { removeValues, secretsOf } from "./secrets.js";

const PLAIN_ERRORS = {
  serialization: errors.SerializationError,
  timeout: errors.TimeoutError,
  transaction: errors.TransactionError,
  readOnly: errors.ReadOnlyError,
  connection: errors.ConnectionError,
  other: errors.DatabaseError,
} as const;

interface Culprit {
  readonly model: string | undefined;
  readonly fields: readonly string[];
  /** Such as `Player.email`, for a message. */
  readonly subject: string;
}

/** Gives a driver's error the code, model and fields that it has on every backend. */
export function translateError(catalog: Catalog, cause: unknown, operation?: Operation): DataError {
  if (cause instanceof DataError) return cause;
  const failure = catalog.dialect.classify(cause, operation?.write?.table);
  if (operation && secretsOf(catalog.definitions).areIn(operation)) removeValues(cause);
  const table = operation?.write?.table ?? operation?.reads?.[0];
  const model = table === undefined ? undefined : catalog.modelOfTable(table);
  const unknown: Culprit = { model: model?.name, fields: [], subject: model?.name ?? "A row" };
  const given = culpritOf(catalog, operation?.subjects?.[failure.parameter ?? -1]);
  const find = (constraintsOf: ConstraintsOf): Culprit | undefined =>
    findConstraint(catalog, failure, constraintsOf);

  switch (failure.kind) {
    case "unique": {
      const found = find(({ key, uniques = [] }) => (key ? [key, ...uniques] : uniques)) ?? unknown;
      const message = `${found.subject} must be unique, and another row has this value.`;
      return new errors.UniqueError(message, { ...found, cause });
    }
    case "check": {
      const declared = find(({ checks = [] }) => checks);
      // A check that goes by a column's name holds that column to its type.
      if (!declared && model?.column(failure.constraint)) return misfit(unknown, cause);
      const found = declared ?? unknown;
      const message = `${found.subject} fails the check ${failure.constraint}.`;
      return new errors.CheckError(message, { ...found, cause });
    }
    case "notNull": {
      const found = find(({ name }) => eachColumn(catalog.model(name))) ?? unknown;
      return new errors.NotNullError(`${found.subject} must not be null.`, { ...found, cause });
    }
    case "foreignKey": {
      // SQLite names the key only for a commit. A repository finds it out after its own writes.
      const found = operation ? undefined : find(({ foreignKeys = [] }) => foreignKeys);
      const message = found
        ? `${found.subject} refers to a row that does not exist.`
        : brokenReference(unknown.subject, operation);
      return new errors.ForeignKeyError(message, { ...(found ?? unknown), cause });
    }
    case "value": {
      const found = failure.concerns && find(({ name }) => eachColumn(catalog.model(name)));
      return misfit(found ?? given ?? unknown, cause);
    }
    default:
      if (given && failure.kind === "other") return misfit(given, cause);
      return new PLAIN_ERRORS[failure.kind](messageOf(cause), { ...unknown, cause });
  }
}

function culpritOf(catalog: Catalog, column: Column | undefined): Culprit | undefined {
  if (!column) return undefined;
  const models = catalog.definitions.map(({ name }) => catalog.model(name));
  const model = models.find(({ columns }) => columns.includes(column))?.name;
  if (model === undefined) return undefined;
  return { model, fields: [column.name], subject: subjectOf(model, [column.name]) };
}

function misfit(culprit: Culprit, cause: unknown): DataError {
  const value = culprit.fields.length > 0 ? `A value of ${culprit.subject}` : "A value";
  const message = `${value} does not fit its type or its column: ${messageOf(cause)}`;
  return new errors.ValidationError(message, { ...culprit, cause });
}

function brokenReference(subject: string, operation: Operation | undefined): string {
  return operation?.write?.operation === "delete"
    ? `${subject} cannot be deleted while other rows refer to it.`
    : `${subject} cannot be written: a reference would point to a row that does not exist.`;
}

type ConstraintsOf = (model: ModelDescription) => readonly Constraint[];

function eachColumn(model: Model): Constraint[] {
  return model.columns.map(({ sqlName }) => ({ name: "", columns: [sqlName] }));
}

function findConstraint(
  catalog: Catalog,
  failure: Failure,
  constraintsOf: ConstraintsOf,
): Culprit | undefined {
  for (const definition of catalog.definitions) {
    if (failure.table !== undefined && failure.table !== definition.table) continue;
    const found = constraintsOf(definition).find(
      ({ name, columns }) =>
        name === failure.constraint ||
        (failure.isKey && name === definition.key?.name) ||
        failure.concerns?.(definition.table, columns),
    );
    if (!found) continue;
    const model = catalog.model(definition.name);
    const fields = model.columnsOf(found.columns).map(({ name }) => name);
    return { model: model.name, fields, subject: subjectOf(model.name, fields) };
  }
  return undefined;
}

export function subjectOf(model: string, fields: readonly string[]): string {
  if (fields.length === 0) return model;
  return fields.length === 1 ? `${model}.${fields[0]}` : `${model} (${fields.join(", ")})`;
}
