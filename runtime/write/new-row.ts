import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { UniqueDefinition } from "../definitions/definition.js";
import { Input } from "../definitions/input.js";
import { QueryError } from "../errors.js";
import type { Session } from "../session/session.js";
import { doubtAbout, mayBeDoubted, type DoubtfulKey } from "../statements/doubtful-keys.js";
import { defaultsLeftOut, type EmbeddedDefault } from "../statements/embedded-defaults.js";
import { shapeOf } from "../statements/plan.js";
import { doubtfulReferences, type DoubtfulReference } from "./doubtful-references.js";
import { exactColumns } from "./keep-stored.js";
import { restoreRead } from "./read-values.js";
import { changeStamps, stampChanged, stampNew } from "./stamps.js";

/** What to do where a row's unique values are taken. `merge` is an upsert. */
export interface Resolution {
  readonly action: "error" | "ignore" | "replace" | "merge";
  /** The fields whose clash is meant. */
  readonly on?: readonly string[] | undefined;
  /** With `ignore`: the row that is in the way is to be updated next. */
  readonly updatesNext?: boolean;
}

export interface ConflictClause {
  readonly target: UniqueDefinition | undefined;
  /** Absent to leave the stored row alone. */
  readonly updates: readonly Column[] | undefined;
  /** Those of them that take their value even where the stored one reads the same. */
  readonly exact?: readonly Column[];
  /** Set only where the stored row lacks their embedded field. */
  readonly defaults: readonly EmbeddedDefault[];
  readonly checksVersion: boolean;
  /** An upsert, which changes the stored row. `replace` puts another in its place. */
  readonly merges?: boolean;
  readonly updatesNext?: boolean | undefined;
}

/** A checked row. Those with the same `shape` can share a statement. */
export interface NewRow {
  /** Parameters by column index; undefined where the database makes the value. */
  readonly values: readonly unknown[];
  readonly shape: string;
  readonly conflict: ConflictClause | undefined;
  /** Where the values that say which stored row it stands for may have been read from another. */
  readonly doubt?: DoubtfulKey | undefined;
  /** The columns whose values may have been read from others that the table holds. */
  readonly misleading?: readonly Column[] | undefined;
  /** Those of its references that may be copies of what the stored row has. */
  readonly references?: readonly DoubtfulReference[] | undefined;
}

export const NO_RESOLUTION: Resolution = { action: "error" };

/** The columns `supplied` get their values later, and are null until then. */
export function readNewRow(
  session: Session,
  model: Model,
  row: unknown,
  resolution: Resolution,
  position?: number,
  supplied?: readonly Column[],
): NewRow {
  const input = new Input(model.layout, row, "insert");
  const { values } = input;
  if (supplied) for (const { index } of supplied) values[index] ??= null;
  const given = resolution.action === "error" ? values : [...values];
  stampNew(session, model, values);
  if (resolution.action === "merge" || resolution.action === "replace") {
    stampChanged(session, model, values);
  }
  input.complete();
  input.assertValid(model.name, position);
  model.encodeInPlace(values);
  const misleading = restoreRead(model, row, values, resolution.action === "merge");

  let shape = "";
  for (let index = 0; index < values.length; index++) {
    if (values[index] === undefined) shape += `-${index}`;
  }
  if (resolution.action === "error") return { values, shape, conflict: undefined, misleading };
  const conflict = conflictClause(model, resolution, given);
  const updates = conflict.updates && shapeOf(conflict.updates);
  shape += `|${conflict.target?.name}|${updates}|${conflict.checksVersion}`;
  for (const { column } of conflict.defaults) shape += `?${column.index}`;
  for (const { index } of conflict.exact ?? []) shape += `=${index}`;
  const doubt = doubtAboutTarget(model, conflict, given);
  const references = conflict.updates && doubtfulReferences(model, conflict.updates, given);
  return { values, shape, conflict, doubt, references, misleading };
}

function doubtAboutTarget(
  model: Model,
  { target }: ConflictClause,
  checked: readonly unknown[],
): DoubtfulKey | undefined {
  const columns = target ? model.columnsOf(target.columns) : model.key;
  if (!columns.some(mayBeDoubted)) return undefined;
  return doubtAbout(
    columns,
    columns.map(({ index }) => checked[index]),
    "checked",
  );
}

function conflictClause(
  model: Model,
  { action, on, updatesNext }: Resolution,
  given: readonly unknown[],
): ConflictClause {
  if (action === "ignore") {
    return {
      target: on && namedTarget(model, on),
      updates: undefined,
      defaults: [],
      checksVersion: false,
      updatesNext,
    };
  }
  const target = on ? namedTarget(model, on) : impliedTarget(model, given);
  const { createdAt, createdBy } = model.definition.audit ?? {};
  const always = [...changeStamps(model), model.softDelete];
  // The key never changes, so rows that refer to this one stay with it.
  const updates = model.columns.filter((column) => {
    const { sqlName, definition, index } = column;
    if (model.key.includes(column) || column === model.version) return false;
    if (definition.generated === "always" || definition.generated === "auto") return false;
    if (sqlName === createdAt || sqlName === createdBy) return false;
    // A row that was read has no secrets, and must not clear them when it comes back.
    if (action === "replace" && !definition.secret) return true;
    return given[index] !== undefined || always.includes(column);
  });
  const checksVersion = model.version !== undefined && given[model.version.index] !== undefined;
  const defaults = action === "merge" ? defaultsLeftOut(model, given) : [];
  const exact = exactColumns(updates, given);
  return { target, updates, exact, defaults, checksVersion, merges: action === "merge" };
}

function candidates({ definition: { key, uniques = [] } }: Model): UniqueDefinition[] {
  return [...(key ? [key] : []), ...uniques.filter((unique) => !unique.partial)];
}

export function namedTarget(model: Model, on: readonly string[]): UniqueDefinition {
  const wanted = new Set([on].flat().map((field) => model.field(field).sqlName));
  const target = candidates(model).find(
    ({ columns }) => columns.length === wanted.size && columns.every((name) => wanted.has(name)),
  );
  if (target) return target;
  throw new QueryError(`\`on\` must be the key of ${model.name}, or fields that are unique.`, {
    model: model.name,
    fields: [on].flat(),
  });
}

/** The key where the row gives it, else the first unique set of fields that it gives. */
function impliedTarget(model: Model, given: readonly unknown[]): UniqueDefinition {
  const all = candidates(model);
  const target =
    all.find(({ columns }) =>
      model.columnsOf(columns).every(({ index }) => given[index] != null),
    ) ?? all[0];
  if (target) return target;
  throw new QueryError(`${model.name} has no key, so no row can stand for another.`, {
    model: model.name,
  });
}
