import { QueryError } from "../errors.js";
import { assertFunction } from "./callbacks.js";
import type { Hub } from "./hub.js";
import type { LiveOptions } from "./types.js";

/** What a step gives for a value that subscribers should not see. */
export const SKIP: unique symbol = Symbol("skip");

const LONGEST_TIMER = 2 ** 31 - 1;

export type Step = (value: unknown) => unknown;

/** All that a live query is made of. Each operator gives a new one. */
export interface Recipe {
  readonly hub: Hub;
  readonly read: () => unknown;
  readonly options: LiveOptions;
  /** Makes the steps anew for each first subscriber, since one may remember earlier values. */
  readonly steps: readonly (() => Step)[];
}

export function checkOptions({ onError, debounce, throttle }: LiveOptions): void {
  if (onError !== undefined) assertFunction(onError, "onError");
  for (const [name, delay = 0] of Object.entries({ debounce, throttle })) {
    if (typeof delay === "number" && delay >= 0 && delay <= LONGEST_TIMER) continue;
    throw new QueryError(`${name} is a number of milliseconds, from 0 to ${LONGEST_TIMER}.`);
  }
}

export function pipelineOf({ steps }: Recipe): Step {
  const made = steps.map((make) => make());
  return (first) => made.reduce((value, step) => (value === SKIP ? SKIP : step(value)), first);
}

export function distinctStep<Value>(equal: (earlier: Value, later: Value) => boolean): Step {
  let last: { value: Value } | undefined;
  return (value) => {
    if (last && equal(last.value, value as Value)) return SKIP;
    last = { value: value as Value };
    return value;
  };
}
