import type { Model } from "../catalog/model.js";
import { QueryError, ReadOnlyError } from "../errors.js";
import { isOneRow } from "../read/unique.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import {
  allOf,
  ALWAYS,
  visibleRows,
  whereClause,
  type Condition,
  type Place,
  type Visibility,
} from "../statements/condition.js";
import { equalFirstSlots, keyParameters } from "../statements/key.js";
import { orderClause } from "../statements/order.js";
import { Bindings } from "../statements/plan.js";
import { Selection } from "../statements/selection.js";
import type { QueryState } from "../statements/state.js";

/** The rows that an update or a delete is for. */
export interface Target {
  readonly bindings: Bindings;
  shape(purpose: string): string | false;
  where(place: Place): Sql;
  /** Where it is one row, found by its key: the parameters of that key. */
  readonly key?: readonly unknown[] | undefined;
  /** It is one row at the most. */
  readonly isOne?: boolean | undefined;
  /** The order of the rows, where they come from a query. */
  orderItems?(place: Place): Sql[];
  /** Where the rows are more than a condition: the SELECT that finds them, and locks them. */
  choose?(place: Place, outputs: Sql): Sql;
}

/** A SELECT of `outputs` for each of the target's rows. */
export function selectOf(model: Model, target: Target, place: Place, outputs: Sql): Sql {
  return (
    target.choose?.(place, outputs) ??
    sql`select ${outputs} from ${sql.id(model.table)}${target.where(place)}`
  );
}

/** Whether a call may reach every row. */
export type Reach = "filtered" | "any";

/** One row, or a single's. */
export function keyTarget(
  model: Model,
  givenKey: unknown,
  visibility: Visibility,
  expectedVersion?: unknown,
): Target {
  return rowTarget(model, keyParameters(model, givenKey), visibility, expectedVersion);
}

/** By the parameters of a key. Its condition is made only for SQL that has not been built yet. */
export function rowTarget(
  model: Model,
  key: readonly unknown[],
  visibility: Visibility,
  expectedVersion?: unknown,
): Target {
  const version = expectedVersion === undefined ? undefined : model.version;
  const bindings = new Bindings();
  for (const parameter of key) bindings.add(parameter);
  if (version) bindings.add(version.encode(expectedVersion));
  return {
    bindings,
    key,
    isOne: true,
    shape: (purpose) => `${purpose}|${visibility}${version ? "+" : ""}`,
    where(place) {
      const columns = version ? [...model.key, version] : model.key;
      return whereClause(allOf([equalFirstSlots(columns), visibleRows(model, visibility)]), place);
    },
  };
}

export function conditionTarget(condition: Condition, bindings: Bindings): Target {
  return {
    bindings,
    shape: (purpose) => `${purpose}|${condition.shape}|${bindings.values.length}`,
    where: (place) => whereClause(condition, place),
  };
}

/** For a target with no `choose`. Any parameters of `condition` are among the target's bindings. */
export function narrowed(target: Target, condition: Condition): Target {
  if (condition === ALWAYS) return target;
  return {
    bindings: target.bindings,
    key: target.key,
    shape: (purpose) => target.shape(`${purpose}&${condition.shape}`),
    where(place) {
      const where = target.where(place);
      return sql`${where} ${sql.raw(where.isEmpty ? "where" : "and")} ${condition.build(place)}`;
    },
  };
}

/** With no order, for which a database might scan and lock other rows. */
function oneRowOf(selection: Selection): Target {
  return {
    bindings: selection.bindings,
    isOne: true,
    shape: (purpose) => selection.shape(purpose),
    where: (place) => selection.where(place),
  };
}

export function queryTarget(state: QueryState, reach: Reach): Target {
  const { model } = state;
  const details = { model: model.name };
  // PostgreSQL would pass a write to a simple view on to its table.
  if (model.definition.view)
    throw new ReadOnlyError(`${model.name} is a view, which is only read.`, details);
  const selection = new Selection(state);
  if (state.distinct) throw new QueryError("A write cannot have distinct().", details);
  // Restoring and purging need no filter, but one that was meant must not go missing.
  if (selection.allSkipped && (reach === "filtered" || state.visibility === "deleted")) {
    const message = `Every filter was skipped, so this could change any ${model.name}.`;
    throw new QueryError(
      `${message} To mean that, call updateAll() or deleteAll(), or leave where() out.`,
      details,
    );
  }
  if (reach === "filtered" && selection.unfiltered && state.limit === undefined) {
    const message = `This would change every ${model.name}. Add a filter, or call`;
    throw new QueryError(`${message} updateAll() or deleteAll().`, details);
  }
  // Whatever else a lock may ask for, a write does by itself.
  const impatient = state.lock !== undefined && state.lock.wait !== "wait";
  if (!selection.isWindowed && !selection.source && !impatient) {
    return isOneRow(state) ? oneRowOf(selection) : selection;
  }
  if (model.key.length === 0) {
    throw new QueryError(
      `${model.name} has no key, so a write to it cannot have a limit, skipLocked or noWait.`,
      details,
    );
  }
  function choose(place: Place, outputs: Sql): Sql {
    const window = sql`${orderClause(selection.orderItems(place))}${selection.limitClause()}`;
    // Without the lock, two callers could both take a row that the first one's write has made unfit.
    const lock = selection.lockClause({ mode: "update", wait: state.lock?.wait ?? "wait" });
    return sql`select ${outputs} ${selection.from(place)}${window}${lock}`;
  }
  return {
    bindings: selection.bindings,
    shape: (purpose) => selection.shape(purpose),
    choose,
    where(place) {
      const key = sql.join(model.key.map((column) => place.column(column)));
      // Were the choice not materialized, PostgreSQL might make it twice and pass the limit.
      const chosen = choose(place, key);
      return sql` where (${key}) in (with dsm_chosen as materialized (${chosen}) select * from dsm_chosen)`;
    },
  };
}
