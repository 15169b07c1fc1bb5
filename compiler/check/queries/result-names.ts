import { fail } from "../expressions/context.js";
import type { QueryContext } from "./context.js";
import type { Outputs } from "./outputs.js";

/** A row's properties need names of their own: a second `id` is `id2`, and none is `column3`. */
export function withOwnNames(outputs: Outputs, context: QueryContext): Outputs {
  const names = outputs.slots.map(({ name }) => name);
  const slots = outputs.slots.map((slot, at) => {
    if (slot.name !== "" && names.indexOf(slot.name) === at) return slot;
    let number = slot.name === "" ? at + 1 : 2;
    while (names.includes(`${slot.name || "column"}${number}`)) number++;
    const name = (names[at] = `${slot.name || "column"}${number}`);
    const item = outputs.items[at]!;
    if (!("kind" in item && item.kind === "star")) fail(context, item, "numbered-column", { name });
    return { ...slot, name };
  });
  return { ...outputs, slots };
}
