import type { Lookalikes } from "../../values/codec.js";
import { finerDigits } from "../../values/date-reading.js";
import { parseInstant } from "../../values/datetime.js";
import { microsecondText } from "../../values/microseconds.js";
import type { DatetimeType } from "../../values/value-type.js";

/** For a server's own type of instants, whose microseconds a `Date` does not show. */
export function serverInstants(
  { stored, precision }: DatetimeType,
  readsAs: Lookalikes["readsAs"],
): Lookalikes | undefined {
  if (precision || stored?.startsWith("epoch")) return undefined;
  return {
    lossOf: () => undefined,
    strays: (raw) => finerDigits(raw) !== "",
    existFor: (parameter) => finerDigits(parameter) === "",
    readsAs,
    range(parameter) {
      const last = microsecondText(parseInstant(parameter), "999");
      const isIso = (parameter as string).endsWith("Z");
      return [parameter, isIso ? last : last.replace("T", " ").slice(0, -1)];
    },
  };
}
