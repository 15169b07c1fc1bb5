import { aggregatesIn } from "../../schema/query-tools.js";
import { misplaced, type Context, type Value } from "../expressions/context.js";

/** Reports what works on many rows where there is only one. `allowed` names the exception. */
export function refuseAggregates(
  value: Value | undefined,
  context: Context,
  allowed?: "aggregates",
): Value | undefined {
  const found = value && aggregatesIn(value).find(({ window }) => window || !allowed);
  if (!found) return value;
  const remedy = found.window
    ? "Work it out in a subquery, and use that subquery's column."
    : context.place === "`where`"
      ? "Filter groups with `having`."
      : undefined;
  return misplaced(context, found, `\`${found.construct ?? found.name}\``, remedy);
}
