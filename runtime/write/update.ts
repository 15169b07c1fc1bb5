import type { Model } from "../catalog/model.js";
import { Input } from "../definitions/input.js";
import { QueryError } from "../errors.js";
import { aggregate } from "../read/aggregate.js";
import { findRow } from "../read/find.js";
import type { QueryState } from "../statements/state.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { advanceCounter } from "./counter.js";
import { staleRow } from "./insert.js";
import { explainWriteError } from "./missing-parent.js";
import { keyTarget, queryTarget, type Reach } from "./target.js";
import { assignmentOf, update, updateReturning } from "./update-plan.js";

/** A patch's `@version` is not a value to store, but the one that the row must still have. */
interface Patch {
  readonly values: unknown[];
  readonly isEmpty: boolean;
  readonly expectedVersion: unknown;
}

function readPatch(model: Model, given: unknown): Patch {
  const input = new Input(model.layout, given, "patch");
  input.assertValid(model.name);
  const { values } = input;
  const expectedVersion = model.version && values[model.version.index];
  if (model.version) values[model.version.index] = undefined;
  return { values, expectedVersion, isEmpty: values.every((value) => value === undefined) };
}

/** For a single, `key` is ignored. */
export async function updateRow(
  { scope, model, visibility }: QueryState,
  key: unknown,
  given: unknown,
): Promise<Row | null> {
  const { values, isEmpty, expectedVersion } = readPatch(model, given);
  if (!isEmpty) {
    // A row that is written back with its own id gives the counter nothing to pass.
    const keepsId =
      model.auto !== undefined && model.key[0] === model.auto && values[model.auto.index] === key;
    const target = keyTarget(model, key, visibility, expectedVersion);
    const assignment = assignmentOf(scope, model, values, model.columns);
    let raws: MaybePromise<RawRow[]>;
    try {
      const advancing = keepsId ? undefined : advanceCounter(scope, model, [values]);
      if (advancing) await advancing;
      raws = updateReturning(scope, model, target, assignment);
      if (raws instanceof Promise) raws = await raws;
    } catch (error) {
      throw await explainWriteError(scope, model, [values], error);
    }
    if (raws.length > 0 || expectedVersion === undefined) return model.mapRows(raws)[0] ?? null;
  }
  const row = await findRow(scope.onPrimary(), model, visibility, key);
  if (!row || expectedVersion === undefined) return row;
  if (isEmpty && model.version && row[model.version.name] === expectedVersion) return row;
  throw staleRow(model);
}

export async function updateRows(state: QueryState, given: unknown, reach: Reach): Promise<number> {
  const { scope, model } = state;
  const { values, isEmpty, expectedVersion } = readPatch(model, given);
  if (model.version && expectedVersion !== undefined) {
    const { name } = model.version;
    const message = `To update only rows of one ${name}, put it in the filter and not in the patch.`;
    throw new QueryError(message, { model: model.name, fields: [name] });
  }
  const target = queryTarget(state, reach);
  if (isEmpty) {
    const [totals] = await aggregate(state, [], { rows: { kind: "count", field: undefined } });
    return totals?.rows as number;
  }
  const assignment = assignmentOf(scope, model, values, []);
  try {
    await advanceCounter(scope, model, [values]);
    return await update(scope, model, target, assignment);
  } catch (error) {
    throw await explainWriteError(scope, model, [values], error);
  }
}
