import { distance } from "fastest-levenshtein";
import { spellName } from "../../grammar/spelling.js";
import { canConvert } from "../changes/conversion.js";
import type { EnumPair, Matching, TablePair } from "../changes/match.js";
import type { Matched, Pair } from "../changes/pair-up.js";
import type { Column, EnumDefinition, Snapshot, Table } from "../snapshot/index.js";
import type { RenameCandidate } from "./types.js";

export type Rename = Omit<RenameCandidate, "location">;
type Names = Pick<Rename, "kind" | "owner" | "path" | "from" | "to">;

/** Scores run from 0 to about 2. Below this, a question would only be noise. */
const SIMILAR = 0.5;

/** Things dropped beside similar things added. Nothing is in two candidates. */
export function findRenames({ tables, enums }: Matching): Rename[] {
  const names: Names[] = [
    ...likeliest(tables, tableScore).map(({ before, after }) => ({
      kind: "model" as const,
      from: before.model,
      to: after.model,
    })),
    ...tables.pairs.flatMap(fieldRenames),
    ...likeliest(enums, enumScore).map(({ before, after }) => ({
      kind: "enum" as const,
      from: before.name,
      to: after.name,
    })),
    ...enums.pairs.flatMap(memberRenames),
  ];
  return names.map((rename) => {
    const prefix = [rename.owner ?? [], rename.path ?? []].flat();
    const [from, to] = [rename.from, rename.to].map((name) => [...prefix, name].join("."));
    const attribute = rename.owner === undefined ? "@@was" : "@was";
    return {
      ...rename,
      question: `Was ${from} renamed to ${to}?`,
      hint: `${attribute}(${spellName(rename.from)})`,
    };
  });
}

/** The snapshot that writing each rename's `@was` would have given. */
export function withRenames(snapshot: Snapshot, renames: readonly Names[]): Snapshot {
  const former = (kind: Names["kind"], ...place: string[]): string | undefined =>
    renames.find(
      (rename) =>
        rename.kind === kind &&
        samePath([rename.owner ?? [], rename.path ?? [], rename.to].flat(), place),
    )?.from;
  const renameColumn = (column: Column, model: string): Column => {
    const was = column.field.map(
      (_, depth) =>
        former("field", model, ...column.field.slice(0, depth + 1)) ?? column.was?.[depth] ?? null,
    );
    return was.some((name) => name !== null) ? { ...column, was } : column;
  };
  return {
    ...snapshot,
    enums: snapshot.enums.map((item) => ({
      ...item,
      was: former("enum", item.name) ?? item.was,
      members: item.members.map((member) => ({
        ...member,
        was: former("member", item.name, member.name) ?? member.was,
      })),
    })),
    tables: snapshot.tables.map((table) => ({
      ...table,
      was: former("model", table.model) ?? table.was,
      columns: table.columns.map((column) => renameColumn(column, table.model)),
    })),
  };
}

function likeliest<T>(
  { dropped, added }: Matched<T>,
  score: (before: T, after: T) => number,
): Pair<T>[] {
  const ranked = dropped
    .flatMap((before) => added.map((after) => ({ before, after, score: score(before, after) })))
    .filter((pair) => pair.score >= SIMILAR)
    .sort((a, b) => b.score - a.score);
  const taken = new Set<T>();
  return ranked.filter(({ before, after }) => {
    if (taken.has(before) || taken.has(after)) return false;
    taken.add(before).add(after);
    return true;
  });
}

function tableScore(before: Table, after: Table): number {
  const fields = (table: Table): string[] =>
    table.columns.filter(({ name }) => !table.key?.columns.includes(name)).map(({ name }) => name);
  return Math.max(
    overlap(fields(before), fields(after)),
    likeness(before.model, after.model) - 0.1,
  );
}

function enumScore(before: EnumDefinition, after: EnumDefinition): number {
  const values = (item: EnumDefinition): string[] => item.members.map((member) => member.value);
  return overlap(values(before), values(after));
}

function memberRenames({ after, members }: EnumPair): Names[] {
  return likeliest(members, (a, b) => SIMILAR + likeness(a.name, b.name)).map((pair) => ({
    kind: "member",
    owner: after.name,
    from: pair.before.name,
    to: pair.after.name,
  }));
}

/** The columns of a renamed embedded field all give the same candidate, which is kept once. */
function fieldRenames({ after: table, columns }: TablePair): Names[] {
  const found: Names[] = [];
  for (const { before, after } of likeliest(columns, columnScore)) {
    const depth = differences(before, after)[0] ?? 0;
    const [from, to, path] = [before.field[depth], after.field[depth], after.field.slice(0, depth)];
    const overlaps = (other: Names): boolean =>
      samePath(other.path ?? [], path) && (other.from === from || other.to === to);
    const stillThere = table.columns.some(({ field }) =>
      samePath(field.slice(0, depth + 1), before.field.slice(0, depth + 1)),
    );
    if (from === undefined || to === undefined || stillThere || found.some(overlaps)) continue;
    found.push({ kind: "field", owner: table.model, path, from, to });
  }
  return found;
}

function columnScore(before: Column, after: Column): number {
  if (before.computed || after.computed || !canConvert(before.type, after.type)) return 0;
  if (before.field.length !== after.field.length) return 0;
  if (differences(before, after).length !== 1) return 0;
  const sameKind = before.type.kind === after.type.kind;
  return (sameKind ? SIMILAR : 0) + likeness(before.name, after.name);
}

/** The depths at which two paths have different names. */
function differences(before: Column, after: Column): number[] {
  return after.field.flatMap((name, depth) => (before.field[depth] === name ? [] : depth));
}

function samePath(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, depth) => name === b[depth]);
}

function likeness(a: string, b: string): number {
  return 1 - distance(a.toLowerCase(), b.toLowerCase()) / Math.max(a.length, b.length, 1);
}

function overlap(a: readonly string[], b: readonly string[]): number {
  return a.filter((item) => b.includes(item)).length / Math.max(a.length, b.length, 1);
}
