import { childrenOf } from "../../schema/query-tools.js";
import { fail, type Context, type Place, type Value } from "./context.js";

const MOST_TERMS = 50_000;

const sizes = new WeakMap<Value, number>();

/** `greatest`, `between` and the like repeat their operands, so nesting them multiplies the SQL. */
export function withinSize(value: Value, place: Place, context: Context): Value | undefined {
  if (sizeOf(value) <= MOST_TERMS) return value;
  return fail(context, place, "too-complex", {
    message: `Written out as SQL, this has more than ${MOST_TERMS} terms.`,
    help: "Work out its inner parts first, in a subquery or a computed field.",
  });
}

/** Constants do not count, so that a list of them may be of any length. */
function sizeOf(value: Value): number {
  if (value.kind === "constant") return 0;
  if (value.kind === "column" || value.kind === "parameter") return 1;
  const size = sizes.get(value) ?? childrenOf(value).reduce((sum, child) => sum + sizeOf(child), 1);
  sizes.set(value, size);
  return size;
}
