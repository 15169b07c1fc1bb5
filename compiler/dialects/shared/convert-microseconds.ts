import type { Conversion, Converted, ElementForm } from "../../changes/conversion.js";
import { isMicroseconds } from "../../schema/describe-type.js";

const MILLISECONDS: ElementForm = { type: { kind: "datetime" } };

/** One database's SQL for an instant with all of its microseconds. */
export interface MicrosecondSql {
  /** From a `datetime` of any precision that is not kept as a number. */
  read(value: string, from: ElementForm): Converted;
  store(instant: string, to: ElementForm): string;
  /** As a plain `datetime`, and unfit where that cuts it. */
  narrow(instant: string): Converted;
}

/**
 * `convert` knows only milliseconds, so a `datetime(6)` reaches other types by way of those. A plain
 * `datetime` that is widened keeps whatever microseconds its column held all along.
 */
export function convertWithMicroseconds<Result extends Converted>(
  value: string,
  conversion: Conversion<ElementForm>,
  sql: MicrosecondSql,
  convert: (value: string, conversion: Conversion<ElementForm>) => Result,
): Result | Converted {
  const { from, to } = conversion;
  const [wasFine, isFine] = [isMicroseconds(from.type), isMicroseconds(to.type)];
  if (wasFine === isFine && (!isFine || from.stored === to.stored))
    return convert(value, conversion);
  if (!isFine) {
    const instant = sql.read(value, from);
    const narrowed = sql.narrow(instant.value);
    const converted = convert(narrowed.value, { from: MILLISECONDS, to });
    return { ...converted, unfit: [...instant.unfit, ...narrowed.unfit, ...converted.unfit] };
  }
  const isInstant = from.type.kind === "datetime" && !from.stored?.startsWith("epoch");
  const plain = isInstant ? { value, unfit: [] } : convert(value, { from, to: MILLISECONDS });
  const instant = sql.read(plain.value, isInstant ? from : MILLISECONDS);
  return {
    ...plain,
    value: sql.store(instant.value, to),
    unfit: [...plain.unfit, ...instant.unfit],
  };
}

/** For a database whose own type holds an instant, whatever `@stored` says. */
export function nativeMicroseconds(isFiner: (instant: string) => string): MicrosecondSql {
  return {
    read: (value) => ({ value, unfit: [] }),
    store: (instant) => instant,
    narrow: (value) => ({ value, unfit: [isFiner(value)] }),
  };
}
