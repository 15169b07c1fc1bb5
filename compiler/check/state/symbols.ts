import type { Location } from "../../../grammar/index.js";
import type { Declared } from "../../schema/schema.js";
import { append } from "../../util/collections.js";

export type SymbolKind =
  | (
      | "enum"
      | "type"
      | "mixin"
      | "union"
      | "scalar"
      | "model"
      | "single"
      | "view"
      | "query"
      | "function"
      | "seed"
    )
  | ("member" | "field" | "relation" | "parameter" | "alias");

export interface SchemaSymbol extends Declared {
  /** Made of kinds and names, so it is the same after any edit that keeps them. */
  readonly id: string;
  readonly kind: SymbolKind;
  readonly owner?: SchemaSymbol;
  /**
   * The name is not written anywhere, so it cannot be renamed. `location` is what gave rise to it,
   * such as `guildId` for the relation `guild`, or `@@softDelete` for `deletedAt`.
   */
  readonly implicit?: true;
}

export interface Occurrence {
  readonly symbol: SchemaSymbol;
  readonly location: Location;
  readonly isDefinition: boolean;
}

type Definition = Pick<Declared, "name" | "location">;

interface Lookup {
  readonly byFile: Map<string, Occurrence[]>;
  readonly byId: Map<string, Occurrence[]>;
}

/** Every definition and use. Recording only appends; the look-up tables are made on demand. */
export class SymbolIndex {
  readonly #symbols: SchemaSymbol[] = [];
  readonly #uses: { readonly location: Location; readonly definition: Definition }[] = [];
  #lookup: Lookup | undefined;

  define(
    kind: SymbolKind,
    { name, doc, location }: Declared,
    options: Pick<SchemaSymbol, "owner" | "implicit"> = {},
  ): SchemaSymbol {
    const id = `${options.owner ? `${options.owner.id}/` : ""}${kind}:${JSON.stringify(name)}`;
    const symbol = { id, kind, name, location, ...(doc !== undefined && { doc }), ...options };
    this.#symbols.push(symbol);
    this.#lookup = undefined;
    return symbol;
  }

  /** `definition` is any model, field, member or the like of the checked schema. */
  use(location: Location, definition: Definition): void {
    this.#uses.push({ location, definition });
    this.#lookup = undefined;
  }

  get all(): readonly SchemaSymbol[] {
    return this.#symbols;
  }

  /** The name that `offset` is in, or at the end of. */
  at(file: string, offset: number): Occurrence | undefined {
    return this.inFile(file).findLast(
      ({ location }) => location.start <= offset && offset <= location.end,
    );
  }

  /** In source order. */
  inFile(file: string): readonly Occurrence[] {
    return this.#tables().byFile.get(file) ?? [];
  }

  /** The definition, where it is written, and then every use. */
  occurrencesOf(symbol: Pick<SchemaSymbol, "id">): readonly Occurrence[] {
    return this.#tables().byId.get(symbol.id) ?? [];
  }

  #tables(): Lookup {
    if (this.#lookup) return this.#lookup;
    const lookup: Lookup = { byFile: new Map(), byId: new Map() };
    for (const occurrence of this.#occurrences()) {
      append(lookup.byFile, occurrence.location.file, occurrence);
      append(lookup.byId, occurrence.symbol.id, occurrence);
    }
    for (const list of lookup.byFile.values()) {
      list.sort((a, b) => a.location.start - b.location.start);
    }
    return (this.#lookup = lookup);
  }

  *#occurrences(): Iterable<Occurrence> {
    const symbols = new Map<string, SchemaSymbol>();
    for (const symbol of this.#symbols) {
      // What a mixin gives rise to is defined again for each of its users.
      if (symbols.has(keyOf(symbol))) continue;
      symbols.set(keyOf(symbol), symbol);
      if (!symbol.implicit) yield { symbol, location: symbol.location, isDefinition: true };
    }
    // What a `type` says is checked at each of its uses, so one place may be recorded again.
    const seen = new Set<string>();
    for (const { location, definition } of this.#uses) {
      const symbol = symbols.get(keyOf(definition));
      const key = keyOf({ name: symbol?.id ?? "", location });
      if (!symbol || seen.has(key)) continue;
      seen.add(key);
      yield { symbol, location, isDefinition: false };
    }
  }
}

function keyOf({ name, location }: Definition): string {
  return `${location.start}\0${location.file}\0${name}`;
}
