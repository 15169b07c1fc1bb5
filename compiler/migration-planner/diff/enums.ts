import type { EnumChanges } from "../../changes/changes.js";
import type { Conversion, Form } from "../../changes/conversion.js";
import type { EnumPair, Matching } from "../../changes/match.js";
import type { Pair } from "../../changes/pair-up.js";
import type { Dialect } from "../../contracts/dialect.js";
import { enumNameOf, named, type Column, type EnumDefinition } from "../../snapshot/index.js";
import { asideName } from "./align.js";

export interface EnumDiff {
  readonly changes: EnumChanges;
  /** The earlier enums, under the SQL names that they have once the renames are done. */
  readonly aligned: readonly EnumDefinition[];
}

export function diffEnums(matching: Matching, dialect: Dialect): EnumDiff {
  const { enums, before, after } = matching;
  const kept = enums.pairs.filter(
    (pair) => sameValues(pair) || dialect.altersEnumInPlace?.(pair, matching),
  );
  const replaced = enums.pairs.filter((pair) => !kept.includes(pair));
  const taken = new Set([
    ...after.enums.map(({ sqlName }) => sqlName),
    ...after.tables.map(({ name }) => name),
  ]);
  const newName = (old: EnumDefinition): string =>
    kept.find((pair) => pair.before === old)?.after.sqlName ??
    (taken.has(old.sqlName) ? asideName(old.sqlName) : old.sqlName);
  const align = (old: EnumDefinition): EnumDefinition => ({ ...old, sqlName: newName(old) });
  return {
    aligned: before.enums.map(align),
    changes: {
      kept,
      dropped: [...enums.dropped, ...replaced.map((pair) => pair.before)].map(align),
      added: [...enums.added, ...replaced.map((pair) => pair.after)],
      renamed: before.enums
        .map((old) => ({ from: old.sqlName, to: newName(old) }))
        .filter(({ from, to }) => from !== to),
    },
  };
}

/** The same members with the same stored values, in the same order. */
export function sameValues({ before, after, members }: EnumPair): boolean {
  return (
    members.dropped.length === 0 &&
    members.added.length === 0 &&
    members.pairs.every((pair) => pair.before.value === pair.after.value) &&
    before.members.every((member, index) => member.value === after.members[index]?.value)
  );
}

export function conversionOf({ before, after }: Pair<Column>, matching: Matching): Conversion {
  const from = formOf(before, matching.before.enums);
  const to = formOf(after, matching.after.enums);
  if (!from.values || !to.values) return { from, to };
  const pair = enumPairOf({ before, after }, matching.enums.pairs);
  const members = pair
    ? pair.members.pairs.map((member) => [member.before.value, member.after.value] as const)
    : from.values.filter((value) => to.values?.includes(value)).map((v) => [v, v] as const);
  return { from, to, members: new Map(members) };
}

/** The enum that both columns hold, if it is one and the same. */
export function enumPairOf(
  { before, after }: Pair<Column>,
  pairs: readonly EnumPair[],
): EnumPair | undefined {
  return pairs.find(
    (pair) =>
      pair.before.name === enumNameOf(before.type) && pair.after.name === enumNameOf(after.type),
  );
}

function formOf({ type, stored }: Column, enums: readonly EnumDefinition[]): Form {
  const name = enumNameOf(type);
  if (name === undefined) return { type, stored };
  return { type, values: named(enums, name).members.map((member) => member.value) };
}
