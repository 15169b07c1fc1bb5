import type { ModelDescription } from "../definitions/definition.js";
import type { LayoutColumn } from "../definitions/layout.js";
import type { Codec, Lookalikes } from "../values/codec.js";
import { readFrom, readingOf } from "../values/date-reading.js";
import { holdsFiner } from "../values/datetime-codec.js";

export interface KeyDoubts {
  readonly decode: Codec["decode"];
  /** Whether a valid value may have been read from another stored value than the one it names. */
  readonly isDoubtful: (value: unknown, check: (value: unknown) => unknown) => boolean;
}

/** The columns that find a row, or refer to one. */
export function keyColumnNames(model: ModelDescription): Set<string> {
  const { key, uniques = [], foreignKeys = [], relations = {} } = model;
  return new Set([
    ...[...(key ? [key] : []), ...uniques, ...foreignKeys].flatMap(({ columns }) => columns),
    ...Object.values(relations).flatMap(({ from }) => from),
  ]);
}

/** Watches what a key column gives, so that only a key which is in doubt costs a look at its table. */
export function keyDoubts(
  { definition }: LayoutColumn,
  dialect: string,
  { encode, decode }: Codec,
  lookalikes: Lookalikes,
): KeyDoubts {
  const { unseen } = lookalikes;
  let hasStrays = definition.type === "datetime" && holdsFiner(definition, dialect);
  return {
    decode(raw) {
      const value = decode(raw);
      if (value === raw) return value;
      if (strays(lookalikes, raw)) hasStrays = true;
      if (!hasStrays || !(value instanceof Date)) return value;
      const reading = readingOf(value);
      return readFrom(value, reading?.raw, reading?.origin, true);
    },
    isDoubtful(value, check) {
      if (!hasStrays) return typeof value === "string" && unseen?.mayBeIn(value) === true;
      const checked = check(value);
      if (checked instanceof Date && readingOf(checked)?.isKey) return false;
      return lookalikes.existFor?.(encode(checked)) ?? true;
    },
  };
}

export function strays(lookalikes: Lookalikes, raw: unknown): boolean {
  return lookalikes.strays?.(raw) ?? lookalikes.lossOf(raw) !== undefined;
}
