import { staysReadable } from "../changes/conversion.js";
import { placesIn, type Place } from "../changes/document-places.js";
import { arrayDepth, keyRenamesOf } from "../changes/key-renames.js";
import type { Matching } from "../changes/match.js";
import { bySame, pairUp, type Matched, type Pair } from "../changes/pair-up.js";
import { step, type Step } from "../changes/step.js";
import {
  documentTypeNameOf,
  qualifiedName,
  type Column,
  type DocumentField,
  type DocumentType,
  type Table,
} from "../snapshot/index.js";

/** A column whose `json<T>` is another T than before. */
export interface DocumentChange {
  readonly table: Table;
  readonly column: Column;
  /** Its keys are renamed, by the steps for its table. */
  readonly isRewritten?: boolean;
  /** No other change is carried into stored documents, so it can strand them. */
  readonly loss?: string;
}

export function documentChanges(matching: Matching): DocumentChange[] {
  return matching.tables.pairs.flatMap(({ after: table, columns }) =>
    columns.pairs.flatMap((pair) => changeOf(table, pair, matching) ?? []),
  );
}

/**
 * Steps with no SQL, which put a loss on record and give a hook its place. A harmless change is
 * recorded too, since the next one must be judged by what documents may hold by then.
 */
export function documentSteps(matching: Matching): Step[] {
  return documentChanges(matching)
    .filter(({ isRewritten, loss }) => loss !== undefined || !isRewritten)
    .map(({ table, column, loss }) => ({
      ...step(`Change the type inside ${qualifiedName(table, column)}.`, [], { losses: [loss] }),
      ...(loss === undefined && { cosmetic: true }),
    }));
}

function changeOf(
  table: Table,
  columns: Pair<Column>,
  matching: Matching,
): DocumentChange | undefined {
  const { before, after: column } = columns;
  if (column.computed || documentTypeNameOf(column.type) === undefined) return undefined;
  if (documentTypeNameOf(before.type) === undefined) return { table, column };
  const isRewritten = keyRenamesOf(columns, matching) !== undefined;
  const places = placesIn(columns, matching, matching.documentFields);
  const isRenamed = places.some(({ fields }) => fields.pairs.some(hasOtherKey));
  const isStuck = isRenamed && !isRewritten;
  const stored = isStuck ? placesIn(columns, matching, byKeyAlone) : places;
  const reasons = [
    ...(isMany(before) === isMany(column)
      ? stored.flatMap(misfits)
      : ["an array takes an object's place, or the reverse"]),
    ...(isStuck ? ["SQL cannot follow the @was here"] : []),
  ];
  if (reasons.length === 0) {
    return isRewritten || places.some(differs) ? { table, column, isRewritten } : undefined;
  }
  const loss =
    `The documents in ${qualifiedName(table, column)} no longer fit their type ` +
    `(${reasons.join("; ")}). Only a hook of the migration can rewrite them.`;
  return { table, column, isRewritten, loss };
}

function hasOtherKey({ before, after }: Pair<DocumentField>): boolean {
  return before.name !== after.name;
}

function byKeyAlone({ before, after }: Pair<DocumentType>): Matched<DocumentField> {
  return pairUp(before.fields, after.fields, [bySame(({ name }) => name)]);
}

function misfits({ path, fields: { dropped, pairs, added } }: Place): string[] {
  const required = [
    ...pairs.filter(({ before, after }) => mayLackValue(before, after)).map(({ after }) => after),
    ...added.filter((field) => mayLackValue(undefined, field)),
  ];
  return [
    ...dropped.map(({ name }) => `${name} is gone`),
    ...pairs
      .filter((pair) => !holdsAll(pair))
      .map((pair) => `${pair.after.name} holds other values`),
    ...required.map(({ name }) => `${name} is now required`),
  ].map((reason) => path + reason);
}

/** A default stands in for a key that is missing, but not for a stored null. */
function mayLackValue(before: DocumentField | undefined, after: DocumentField): boolean {
  if (after.nullable) return false;
  if (before?.nullable) return true;
  return !after.hasDefault && (!before || before.hasDefault === true);
}

function holdsAll({ before: from, after: to }: Pair<DocumentField>): boolean {
  const kept = from.values?.filter((value) => to.values?.includes(value));
  const members = kept && new Map(kept.map((value) => [value, value]));
  return isMany(from) === isMany(to) && staysReadable({ from, to, members });
}

/** The order of fields, and the names of types and enums, are not stored. */
function differs({ fields: { pairs, added } }: Place): boolean {
  const outline = ({ type, values, nullable, hasDefault }: DocumentField): string =>
    JSON.stringify([type, values?.toSorted(), nullable, hasDefault], (key, value: unknown) =>
      key === "shape" || key === "name" ? "" : value,
    );
  return added.length > 0 || pairs.some(({ before, after }) => outline(before) !== outline(after));
}

/** A `json<T[]>`, or a list of them. */
function isMany({ type }: Pick<Column, "type">): boolean {
  return arrayDepth(type) > Number(type.kind === "list");
}
