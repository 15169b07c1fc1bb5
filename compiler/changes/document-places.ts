import type { ValueType } from "../schema/types.js";
import {
  byName,
  documentTypeNameOf,
  type DocumentField,
  type DocumentType,
} from "../snapshot/index.js";
import type { Matching } from "./match.js";
import type { Matched, Pair } from "./pair-up.js";

/** What an object inside a document holds, before and after. */
export interface Place {
  /** The names on the shortest way here, each followed by a dot. */
  readonly path: string;
  readonly fields: Matched<DocumentField>;
  /** Its fields are a tag and the variants, whose own keys stand beside that tag. */
  readonly isUnion: boolean;
  /** The objects inside it, by the fields that hold them. */
  readonly inner: Map<Pair<DocumentField>, Place>;
}

/**
 * Walks two document types side by side, and gives the outermost place first. Each pair of types
 * is one place, however many ways lead to it.
 */
export function placesIn(
  outer: Pair<{ readonly type: ValueType }>,
  { before, after }: Matching,
  matchFields: (types: Pair<DocumentType>) => Matched<DocumentField>,
): Place[] {
  const [earlier, later] = [byName(before.types.map(asFields)), byName(after.types.map(asFields))];
  const places = new Map<string, Place>();

  function enter(path: string, holders: typeof outer): Place | undefined {
    const before = earlier.get(documentTypeNameOf(holders.before.type) ?? "");
    const after = later.get(documentTypeNameOf(holders.after.type) ?? "");
    if (!before || !after) return undefined;
    const key = JSON.stringify([before.name, after.name]);
    if (!places.has(key)) {
      places.set(key, {
        path,
        fields: matchFields({ before, after }),
        isUnion: after.variants !== undefined,
        inner: new Map(),
      });
    }
    return places.get(key);
  }

  enter("", outer);
  for (const { path, fields, inner } of places.values()) {
    for (const pair of fields.pairs) {
      const place = enter(`${path}${pair.after.name}.`, pair);
      if (place) inner.set(pair, place);
    }
  }
  return [...places.values()];
}

/** A union changes as would a type with a tag, and an optional field for each variant. */
function asFields(type: DocumentType): DocumentType {
  if (!type.variants) return type;
  const tag: DocumentField = { name: "kind", type: { kind: "string" }, nullable: false };
  const variants = type.variants.map((shape): DocumentField => ({
    name: `the variant ${shape}`,
    type: { kind: "json", shape },
    nullable: true,
  }));
  return { ...type, fields: [tag, ...variants] };
}
