import { Input } from "../definitions/input.js";
import { QueryError } from "../errors.js";
import { SingleRepository } from "../repository/single-repository.js";
import { STREAM_BATCH, type Scope } from "../session/scope.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { explainWriteError } from "../write/missing-parent.js";
import { bindAll, type Call } from "./bindings.js";
import type { AnyQueryDefinition } from "./definition.js";
import { followUp } from "./follow-up.js";
import { reordering } from "./native-rows.js";
import { prepareQuery, type PreparedQuery, type Step } from "./prepare.js";
import { decodeRows, resultOf, type Outcome } from "./results.js";
import { withCounts, writeInStages } from "./stages.js";

export async function runQuery(
  scope: Scope,
  definition: AnyQueryDefinition,
  given: unknown,
): Promise<unknown> {
  const query = prepareQuery(scope.session.catalog, definition);
  const values = readArguments(query, given);
  if (definition.singles) await storeSingles(scope, definition.singles);
  if (query.needsTransaction) {
    return scope.atomically(async (inner) => resultOf(query, await runSteps(inner, query, values)));
  }
  const outcome = runStep(scope, query, query.steps[0]!, values);
  return resultOf(query, outcome instanceof Promise ? await outcome : outcome);
}

/** A query that writes runs to its end first, so that leaving the loop never leaves it half done. */
export async function* streamQuery(
  scope: Scope,
  definition: AnyQueryDefinition,
  given: unknown,
  batchSize = STREAM_BATCH,
): AsyncGenerator<Row, void> {
  if (!Number.isSafeInteger(batchSize) || batchSize < 1)
    throw new QueryError("batchSize must be a whole number, 1 or more.");
  const query = prepareQuery(scope.session.catalog, definition);
  const values = readArguments(query, given);
  if (definition.singles) await storeSingles(scope, definition.singles);
  const [step, another] = query.steps as [Step, Step?];
  if (another || step.write) {
    yield* await scope.atomically(async (inner) =>
      decodeRows(query, (await runSteps(inner, query, values)) as RawRow[]),
    );
    return;
  }

  const { operation } = step;
  const parameters = await withCounts(scope, step, {
    session: scope.session,
    values,
    written: [],
    made: [],
  });
  const empty = { ...operation, sql: `SELECT * FROM (${operation.sql}\n) AS dsm_native LIMIT 0` };
  const reorder = definition.native && reordering(query, await scope.describe(empty, parameters));
  for await (const raws of scope.batches(operation, parameters, batchSize)) {
    for (const row of decodeRows(query, reorder ? reorder(raws) : raws)) yield row;
  }
}

function readArguments({ definition, parameters }: PreparedQuery, given: unknown = {}): unknown[] {
  const input = new Input(parameters, given, "insert");
  input.complete();
  input.assertValid(definition.name);
  return input.values;
}

async function storeSingles(scope: Scope, names: readonly string[]): Promise<void> {
  for (const name of names)
    await new SingleRepository(scope, scope.session.catalog.model(name)).get();
}

async function runSteps(
  scope: Scope,
  query: PreparedQuery,
  values: readonly unknown[],
): Promise<Outcome> {
  let outcome: Outcome = 0;
  for (const step of query.steps) outcome = await runStep(scope, query, step, values);
  return outcome;
}

function runStep(
  scope: Scope,
  query: PreparedQuery,
  step: Step,
  values: readonly unknown[],
): MaybePromise<Outcome> {
  const call: Call = { session: scope.session, values, written: [], made: [] };
  if (query.definition.native) return runNative(scope, query, step, bindAll(step.binders, call));
  if (step.write && !step.model) {
    const bound = bindAll(step.binders, call);
    return givesRows(query, step)
      ? scope.rows(step.operation, bound)
      : scope.run(step.operation, bound);
  }
  if (step.write) return runWrite(scope, query, step, call);
  if (!step.stages) return scope.rows(step.operation, bindAll(step.binders, call));
  return withCounts(scope, step, call).then((bound) => scope.rows(step.operation, bound));
}

function givesRows({ row, steps }: PreparedQuery, step: Step): boolean {
  return row !== undefined && step === steps.at(-1);
}

async function runNative(
  scope: Scope,
  query: PreparedQuery,
  step: Step,
  parameters: readonly unknown[],
): Promise<Outcome> {
  const result = await scope.describe(step.operation, parameters);
  return givesRows(query, step) ? reordering(query, result)(result.rows) : result.changes;
}

async function runWrite(
  scope: Scope,
  query: PreparedQuery,
  step: Step,
  call: Call,
): Promise<Outcome> {
  const { operation, binders, stages } = step;
  const [model, write] = [step.model!, step.write!];
  const returns = write.follow !== undefined || givesRows(query, step);
  try {
    const outcome = await (stages
      ? writeInStages(scope, step, call)
      : returns
        ? scope.rows(operation, bindAll(binders, call))
        : scope.run(operation, bindAll(binders, call)));
    if (typeof outcome === "number") return outcome;
    if (write.follow) await followUp(scope, model, write, outcome);
    return givesRows(query, step) ? outcome : outcome.length;
  } catch (error) {
    throw await explainWriteError(scope, model, [call.written], error);
  }
}
