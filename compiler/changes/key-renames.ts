import { elementOf } from "../schema/describe-type.js";
import type { ValueType } from "../schema/types.js";
import type { Column } from "../snapshot/index.js";
import { reachable } from "../util/collections.js";
import type { Rename } from "./changes.js";
import { placesIn, type Place } from "./document-places.js";
import type { Matching } from "./match.js";
import type { Pair } from "./pair-up.js";

/** How the keys inside a JSON value change. A value of another kind, such as null, stays. */
export type KeyRenames =
  | { readonly kind: "array"; readonly items: KeyRenames }
  | { readonly kind: "object"; readonly members: readonly MemberRename[] };

/** A member that is renamed, or that holds one which is. */
export interface MemberRename extends Rename {
  readonly inner?: KeyRenames;
}

/** Of objects and arrays. Each costs two of the ten levels of CASE that SQL Server allows. */
const MOST_LEVELS = 4;
const MOST_OBJECTS = 100;
/** What every database reads alike in a JSON path. */
const PLAIN_KEY = /^[\p{L}\p{M}\p{N}_ -]+$/u;

class BeyondSql extends Error {}

/** Undefined where no key is renamed, or SQL cannot reach them all, as in a recursive type. */
export function keyRenamesOf(columns: Pair<Column>, matching: Matching): KeyRenames | undefined {
  const isPlain = ({ type, encrypted, native, computed }: Column): boolean =>
    type.kind === "json" && !encrypted && !native && !computed;
  if (!isPlain(columns.before) || !isPlain(columns.after)) return undefined;
  const places = placesIn(columns, matching, matching.documentFields);
  const affected = affectedAmong(places);
  let objects = 0;

  function inside(holders: Pair<{ type: ValueType }>, place: Place, outer: number): KeyRenames {
    const arrays = arrayDepth(holders.after.type);
    const levels = outer + arrays + 1;
    const isAlike = arrays === arrayDepth(holders.before.type);
    if (!isAlike || levels > MOST_LEVELS || ++objects > MOST_OBJECTS) throw new BeyondSql();
    const members = place.isUnion ? ofVariants(place, levels) : ofFields(place, levels);
    let renames: KeyRenames = { kind: "object", members };
    for (let level = 0; level < arrays; level++) renames = { kind: "array", items: renames };
    return renames;
  }

  /** SQL renames a key whatever the `kind` beside it, so the variants that have it must agree. */
  function ofVariants({ inner }: Place, levels: number): MemberRename[] {
    const variants = [...inner.values()].map((variant) => {
      const { pairs, dropped } = variant.fields;
      const keys = [...pairs.flatMap(({ before, after }) => [before, after]), ...dropped];
      return { keys: keys.map(({ name }) => name), members: ofFields(variant, levels) };
    });
    const all = new Map(
      variants.flatMap(({ members }) =>
        members.map((each) => [JSON.stringify(each), each] as const),
      ),
    );
    for (const [text, { from, to }] of all) {
      const differs = variants.some(
        ({ keys, members }) =>
          (keys.includes(from) || keys.includes(to)) &&
          !members.some((each) => JSON.stringify(each) === text),
      );
      if (differs) throw new BeyondSql();
    }
    return [...all.values()];
  }

  function ofFields(place: Place, levels: number): MemberRename[] {
    return place.fields.pairs.flatMap((pair): MemberRename[] => {
      const [from, to, held] = [pair.before.name, pair.after.name, place.inner.get(pair)];
      const inner = held && affected.has(held) ? inside(pair, held, levels) : undefined;
      if (from === to && !inner) return [];
      if (!PLAIN_KEY.test(from) || !PLAIN_KEY.test(to)) throw new BeyondSql();
      return [{ from, to, inner }];
    });
  }

  try {
    return places[0] && affected.has(places[0]) ? inside(columns, places[0], 0) : undefined;
  } catch (error) {
    if (error instanceof BeyondSql) return undefined;
    throw error;
  }
}

/** How many arrays are around each document of this type. */
export function arrayDepth(type: ValueType): number {
  const element = elementOf(type);
  return Number(type.kind === "list") + Number(element.kind === "json" && element.many === true);
}

/** The keys that a renamed member takes, and that none gives up. Whatever has one is left over. */
export function staleKeys(members: readonly MemberRename[]): string[] {
  return members.map(({ to }) => to).filter((key) => !members.some(({ from }) => from === key));
}

/** The places that have a rename, or lead to one. */
function affectedAmong(places: readonly Place[]): Set<Place> {
  const renaming = places.filter(({ fields }) =>
    fields.pairs.some((p) => p.before.name !== p.after.name),
  );
  const holdersOf = (held: Place): Place[] =>
    places.filter(({ inner }) => [...inner.values()].includes(held));
  return new Set(reachable(renaming, holdersOf));
}
