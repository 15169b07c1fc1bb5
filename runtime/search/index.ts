import type { SearchDefinition } from "../contracts/search.js";
import type { Flat, ReadableTypes } from "../definitions/model-types.js";
import { QueryError } from "../errors.js";
import { Query } from "../repository/query.js";
import { STATE } from "../repository/view-repository.js";
import { ANY_TABLE } from "../session/change-feed.js";
import type { Scope } from "../session/scope.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { NEVER, type Place } from "../statements/condition.js";
import { slot } from "../statements/plan.js";
import type { QueryState, RowSource } from "../statements/state.js";
import { kindOf } from "../values/invalid-value.js";
import { snippetOf, wordMatcher, type SnippetPart } from "./snippet.js";
import { searchWords } from "./words.js";

export type { SnippetPart };

export interface SearchOptions {
  /** The last word may be unfinished, as while someone is typing. */
  readonly prefix?: boolean;
  /** Gives each row a `$rank`, which is higher for a better match. */
  readonly rank?: boolean;
  /** Gives each row a `$snippet` of its text around the first match. */
  readonly snippet?: boolean;
}

type Extras<Options> = Flat<
  (Options extends { rank: true } ? { $rank: number } : unknown) &
    (Options extends { snippet: true } ? { $snippet: SnippetPart[] } : unknown)
>;

export type SearchQuery<Types extends ReadableTypes, Options> = Query<
  Types,
  Types["row"],
  Extras<Options>,
  true
>;

const NOTHING: ReturnType<RowSource> = {
  condition: NEVER,
  join: () => sql``,
  order: () => sql`1 + 0`,
  extras: () => [],
};

/** What a generated repository's `search` calls. */
export function search<Types extends ReadableTypes, Options>(
  repository: object,
  definition: SearchDefinition,
  text: string,
  options: SearchOptions = {},
): SearchQuery<Types, Options> {
  const state = (repository as { [STATE]: QueryState })[STATE];
  return new Query({ ...state, source: rowSource(state, definition, text, options) });
}

function rowSource(
  { model, scope }: QueryState,
  definition: SearchDefinition,
  text: unknown,
  options: SearchOptions,
): RowSource {
  const { prefix = false, rank = false, snippet = false } = options;
  return (bindings) => {
    if (typeof text !== "string") {
      throw new QueryError(`search() takes text, not ${kindOf(text)}.`, { model: model.name });
    }
    const words = searchWords(text);
    if (words.length === 0) return NOTHING;
    const bind = (value: string): Sql => slot(bindings.add(value));
    const key = model.key.map(({ sqlName }) => sqlName);
    const afterOwnWrites = hasWritten(scope, model.table);
    const found = model.dialect.search({ definition, key, words, prefix, afterOwnWrites, bind });
    // The decoder is kept with the statement, so each call's words reach it through the result.
    const searched = snippet && bind(words.join(" "));
    const columnsAt =
      (place: Place) =>
      (sqlName: string): Sql =>
        place.column({ sqlName });

    return {
      condition: {
        shape: `search${words.length},${prefix},${rank},${snippet},${found.shape}`,
        build: (place) => found.condition(columnsAt(place)),
      },
      join: (place) => found.join(columnsAt(place)),
      order: (place) => sql`${found.rank(columnsAt(place))} desc`,
      extras: (place) => [
        ...(rank ? [{ name: "$rank", value: found.rank(columnsAt(place)), decode: Number }] : []),
        ...(searched
          ? [
              snippetExtra(
                definition,
                (found.lines ?? lines)(searched, definition.columns.map(columnsAt(place))),
                prefix,
              ),
            ]
          : []),
      ],
    };
  };
}

function hasWritten(scope: Scope, table: string): boolean {
  for (let each = scope.current(); each; each = each.parent) {
    if (each.changes.list().some((change) => [table, ANY_TABLE].includes(change.table)))
      return true;
  }
  return false;
}

function lines(words: Sql, texts: readonly Sql[]): Sql {
  const rest = texts.map((text) => sql`coalesce(${sql.lit("\n")} || ${text}, '')`);
  return sql`cast(${words} as text) || ${sql.join(rest, sql` || `)}`;
}

function snippetExtra(
  definition: SearchDefinition,
  value: Sql,
  prefix: boolean,
): { name: string; value: Sql; decode(raw: unknown): SnippetPart[] } {
  return {
    name: "$snippet",
    value,
    decode(raw) {
      const [searched = "", ...texts] = String(raw).split("\n");
      return snippetOf(texts.join("\n"), wordMatcher(definition, searched.split(" "), prefix));
    },
  };
}
