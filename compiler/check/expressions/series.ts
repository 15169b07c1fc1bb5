import type { ast } from "../../../grammar/index.js";
import { constantOf } from "../../schema/expression-tools.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArgument, checkWholeConstant } from "./arguments.js";
import { fail, type Context, type Value } from "./context.js";
import { checkInterval, isInterval } from "./intervals.js";
import { DATETIME, INT, LONG } from "./types.js";

/** The arguments of `generate_series`: its ends, then its step, or that step's months, days and seconds. */
export function checkSeries(
  [from, to, step]: readonly ast.Expression[],
  context: Context,
): { operands: Value[]; type: ValueType } | undefined {
  const ofTimes = step !== undefined && (isInterval(step) || step.kind === "string");
  const ends = allPresent(
    [from!, to!].map((each) => checkArgument(each, ofTimes ? "datetime" : "integer", context)),
  );
  if (ofTimes) {
    const interval = checkInterval(step, context);
    if (!ends || !interval) return undefined;
    const counts = [interval.months, interval.days, interval.seconds].map(
      (it) => it ?? constantOf(0, INT),
    );
    return { operands: [...ends, ...counts], type: DATETIME };
  }
  const size = step ? checkWholeConstant(step, -(2 ** 31), 2 ** 31 - 1, context) : 1;
  if (size === 0)
    return fail(context, step!, "invalid-literal", { problem: "The step cannot be 0" });
  return ends && size !== undefined
    ? { operands: [...ends, constantOf(size, INT)], type: LONG }
    : undefined;
}
