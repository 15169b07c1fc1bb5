import { elementOf } from "../check/describe-type.js";
import type { ValueType } from "../model/types.js";
import { qualifiedName, type Column, type DocumentField, type Table } from "../schema/index.js";
import { staysReadable } from "./conversion.js";
import type { Matching } from "./match/match.js";
import type { Pair } from "./match/pair-up.js";
import { step, type Step } from "./step.js";

/** Migrations do not rewrite the inside of a `json<T>`, so a change to T can strand its values. */
export function documentLoss(table: Table, columns: Pair<Column>): string | undefined {
  const reasons = misfits(columns);
  if (reasons.length === 0) return undefined;
  return (
    `The documents in ${qualifiedName(table, columns.after)} no longer fit their type ` +
    `(${reasons.join("; ")}). Only a hook of the migration can rewrite them.`
  );
}

/** Steps with no SQL, which put the loss on record and give a hook its place. */
export function documentSteps({ tables }: Matching): Step[] {
  return tables.pairs.flatMap(({ after: table, columns }) =>
    columns.pairs.flatMap((pair) => {
      const loss = documentLoss(table, pair);
      if (loss === undefined) return [];
      return step(`Change the type inside ${qualifiedName(table, pair.after)}.`, [], {
        losses: [loss],
      });
    }),
  );
}

function misfits({ before, after }: Pair<Column>): string[] {
  const [old, next] = [before.shape, after.shape];
  if (!old || !next || after.computed) return [];
  if (isMany(before.type) !== isMany(after.type))
    return ["an array takes an object's place, or the reverse"];
  const find = (
    fields: readonly DocumentField[],
    path: readonly string[],
  ): DocumentField | undefined =>
    fields.find((field) => JSON.stringify(field.path) === JSON.stringify(path));
  const isTopmost = (others: readonly DocumentField[], { path }: DocumentField): boolean =>
    path.length === 1 || find(others, path.slice(0, -1)) !== undefined;
  return [
    ...old.flatMap((field) => {
      const [name, later] = [field.path.join("."), find(next, field.path)];
      if (!later) return isTopmost(next, field) ? `${name} is gone` : [];
      return holdsAll(field, later) ? [] : `${name} holds other values`;
    }),
    ...next
      .filter(
        (field) => field.required && !find(old, field.path)?.required && isTopmost(old, field),
      )
      .map(({ path }) => `${path.join(".")} is now required`),
  ];
}

function holdsAll(from: DocumentField, to: DocumentField): boolean {
  const kept = from.values?.filter((value) => to.values?.includes(value));
  const members = kept && new Map(kept.map((value) => [value, value]));
  return isMany(from.type) === isMany(to.type) && staysReadable({ from, to, members });
}

function isMany(type: ValueType): boolean {
  const element = elementOf(type);
  return element.kind === "json" && element.many === true;
}
