import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { DecodeError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { holdsUnseen } from "../statements/doubtful-keys.js";
import type { Key } from "../statements/key-identity.js";
import type { RawRow } from "../values/codec.js";

const RESPELT = "is not spelt as its field writes it";

/**
 * Refuses keys that hold text which was not read as it is stored, and so would find other rows.
 * Returns nothing where there is no sign of that. `numbers` says how a number among them is sent.
 */
export function vetTexts(
  scope: Scope,
  model: Model,
  columns: readonly Column[],
  keys: readonly Key[],
  numbers: "asStored" | "asText" = "asStored",
): Promise<unknown> | undefined {
  const isSentAsText = (part: unknown): boolean =>
    typeof part === "string" || (numbers === "asText" && part != null);
  const checks = columns.flatMap((column, at) => {
    const unseen = column.definition.type === "string" && column.lookalikes?.unseen;
    const key =
      unseen && keys.find((each) => isSentAsText(each?.[at]) && unseen.mayBeIn(each![at]));
    return key ? [lossCheck(scope, model, [column])([[key[at]]])] : [];
  });
  return checks.length > 0 ? Promise.all(checks) : undefined;
}

/** Refuses rows that would not be stored the same again. `columns` are those of the result. */
export function lossCheck(
  scope: Scope,
  model: Model,
  columns: readonly Column[],
): (raws: readonly RawRow[]) => Promise<void> {
  const asked = new Set<Column>();

  /** One look at the whole column serves for every row. */
  async function unseenLoss(column: Column, raws: readonly unknown[]): Promise<string | undefined> {
    const unseen = column.lookalikes?.unseen;
    if (!unseen || asked.has(column) || !raws.some(unseen.mayBeIn)) return undefined;
    asked.add(column);
    return (await holdsUnseen(scope, model, column)) ? unseen.loss : undefined;
  }

  return async (raws) => {
    for (const [at, column] of columns.entries()) {
      const { lookalikes, name, definition } = column;
      if (!lookalikes || definition.generated === "always") continue;
      const values = raws.map((raw) => raw[at]).filter((value) => value !== null);
      const loss =
        values.map(lookalikes.lossOf).find(Boolean) ??
        (values.some((raw) => lookalikes.isRespelt?.(raw)) ? RESPELT : undefined) ??
        (await unseenLoss(column, values));
      if (loss === undefined) continue;
      const message = `A stored value of ${model.name}.${name} ${loss}, so it cannot be read exactly.`;
      throw new DecodeError(message, { model: model.name, fields: [name] });
    }
  };
}
