import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { keyAt } from "../read/fetch.js";
import { KeyComparison } from "../read/key-comparison.js";
import { vetTexts } from "../read/losses.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { allOf, anyOf, negate, visibleRows, type Condition } from "../statements/condition.js";
import { amongKeys } from "../statements/link.js";
import { Bindings, shapeOf } from "../statements/plan.js";
import { existsRow } from "../statements/relation-conditions.js";
import type { RawRow } from "../values/codec.js";
import { isHooked, runHooks } from "./hooks.js";
import { atomically } from "./locked-rows.js";
import { instantFor } from "./stamps.js";
import { conditionTarget, type Target } from "./target.js";
import { updateLockedRows } from "./update-locked.js";
import { assignmentOf, update, updateReturning } from "./update-plan.js";
import type { Assignment, Marking } from "./writer.js";

type Direction = "delete" | "restore";

/** A cascading reference between two soft-deletable models. */
interface Cascade {
  readonly child: Model;
  readonly columns: readonly Column[];
  readonly parent: Model;
  readonly references: readonly Column[];
}

/** Rows that were marked, and whose children have yet to be. */
interface Step {
  readonly parent: Model;
  readonly raws: readonly RawRow[];
}

/** Soft-deletes or restores the target's rows with their children, and counts the former. */
export async function markRows(
  scope: Scope,
  model: Model,
  target: Target,
  direction: Direction,
): Promise<number> {
  if (isHooked(scope, model)) {
    return (await atomically(scope, (inner) => markWhole(inner, model, target, direction))).length;
  }
  const now = new Date();
  if (cascadesFrom(model).length === 0) {
    return update(scope, model, target, markOf(scope, model, direction, now, false));
  }
  return scope.atomically(async (inner) => {
    const mark = markOf(inner, model, direction, now, false);
    const marked = await updateReturning(inner, model, target, mark);
    await cascade(inner, model, marked, direction, now);
    return marked.length;
  });
}

interface MarkOptions {
  readonly now?: Date;
  /** Present for a step of a cascade, which adds to them. */
  readonly pending?: Step[];
  /** Sees the marked rows while their children are as they were. */
  readonly beforeCascade?: (raws: readonly RawRow[]) => Promise<void>;
}

/** The same inside a transaction of its own. Gives the target's rows, as they are then stored. */
export async function markWhole(
  scope: Scope,
  model: Model,
  target: Target,
  direction: Direction,
  { now = new Date(), pending, beforeCascade }: MarkOptions = {},
): Promise<RawRow[]> {
  const whole = { ...markOf(scope, model, direction, now, !!pending), returns: model.columns };
  const { after } = await updateLockedRows(scope, model, target, whole);
  await beforeCascade?.(after);
  const columns = cascadeColumns(model);
  const raws = after.map((raw) => columns.map(({ index }) => raw[index]));
  if (pending) pending.push({ parent: model, raws });
  else await cascade(scope, model, raws, direction, now);
  await runHooks(scope, model, direction, after);
  return after;
}

/** The columns that children refer to, which are what `cascade` needs of each marked row. */
export function cascadeColumns(model: Model): Column[] {
  return [...new Set(cascadesFrom(model).flatMap(({ references }) => references))];
}

/** Inside a transaction, carries a soft delete or a restore down from rows of `cascadeColumns`. */
export async function cascade(
  scope: Scope,
  model: Model,
  marked: readonly RawRow[],
  direction: Direction,
  now: Date,
): Promise<void> {
  const pending: Step[] = [{ parent: model, raws: marked }];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { parent, raws } = step;
    if (raws.length === 0) continue;
    const returned = cascadeColumns(parent);
    for (const each of cascadesFrom(parent)) {
      const { child, columns, references } = each;
      const positions = references.map((column) => returned.indexOf(column));
      const stored = raws.map((raw) => positions.map((position) => raw[position]));
      await vetTexts(scope, parent, references, stored, "asText");
      const keys = raws.map((raw) => keyAt(raw, references, positions));
      const referenced = { model: parent, columns: references };
      const referring = { model: child, columns };
      const comparison = new KeyComparison(scope, referenced, referring);
      const converting = comparison.needsConversions(referenced, keys)
        ? { referenced, conversions: await comparison.conversions() }
        : undefined;
      const bindings = new Bindings();
      const condition = allOf([
        amongKeys(referring, keys, bindings, converting),
        direction === "delete"
          ? allOf([visibleRows(child), parentIsDeleted(each)])
          : isFreed(child),
      ]);
      const target = conditionTarget(condition, bindings);
      if (isHooked(scope, child)) {
        await markWhole(scope, child, target, direction, { now, pending });
        continue;
      }
      const mark = markOf(scope, child, direction, now, true);
      if (cascadesFrom(child).length === 0) await update(scope, child, target, mark);
      else pending.push({ parent: child, raws: await updateReturning(scope, child, target, mark) });
    }
  }
}

function markOf(
  scope: Scope,
  model: Model,
  direction: Direction,
  now: Date,
  byCascade: boolean,
): Assignment {
  const values: unknown[] = [];
  const marking = setMark(model, values, direction, now, byCascade);
  return assignmentOf(scope, model, values, cascadeColumns(model), marking);
}

/** Puts the mark, or its absence, among checked `values`. */
export function setMark(
  model: Model,
  values: unknown[],
  direction: Direction,
  now = new Date(),
  byCascade = false,
): Marking {
  const { softDelete } = model;
  if (!softDelete) {
    throw new QueryError(`${model.name} has no @@softDelete.`, { model: model.name });
  }
  const deleting = direction === "delete";
  if (softDelete.definition.type === "bool") values[softDelete.index] = deleting;
  else values[softDelete.index] = deleting ? instantFor(softDelete, now) : null;
  return { operation: deleting ? "delete" : "update", cascaded: deleting && byCascade };
}

function parentIsDeleted({ columns, parent, references }: Cascade): Condition {
  const deleted = visibleRows(parent, "deleted");
  return {
    shape: `orphan${JSON.stringify(parent.name)}${shapeOf(columns)}`,
    twoValued: true,
    build: (place) =>
      existsRow(place, columns, parent, references, (inner) => deleted.build(inner)),
  };
}

/** The row was deleted along with a parent, and none of its parents is deleted any more. */
function isFreed(child: Model): Condition {
  const cascaded: Condition = {
    shape: "cascaded",
    build: (place) => sql.id(place.alias, child.definition.cascadeMark ?? ""),
  };
  const orphaned = anyOf(cascadesTo(child).map(parentIsDeleted));
  return allOf([visibleRows(child, "deleted"), cascaded, negate(orphaned)]);
}

function cascadesTo(child: Model): Cascade[] {
  return (child.definition.foreignKeys ?? []).flatMap((key) => {
    const parent = child.catalog.model(key.model);
    if (key.onDelete !== "cascade" || !parent.softDelete) return [];
    const references = parent.columnsOf(key.references);
    return [{ child, columns: child.columnsOf(key.columns), parent, references }];
  });
}

function cascadesFrom(parent: Model): Cascade[] {
  return cached(parent, "cascades", () =>
    parent.catalog.definitions
      .filter(({ cascadeMark }) => cascadeMark !== undefined)
      .flatMap(({ name }) => cascadesTo(parent.catalog.model(name)))
      .filter((each) => each.parent === parent),
  );
}
