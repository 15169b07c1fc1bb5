import { sql } from "kysely";
import type { Dialect, Sql } from "../drivers/dialect.js";
import { postgresSearch } from "../drivers/postgres/search.js";
import { sqliteSearch } from "../drivers/sqlite/search.js";
import { QueryError } from "../errors.js";
import type { Flat, ReadableTypes } from "../model/model-types.js";
import type { Model } from "../model/model.js";
import { NEVER, type Place } from "../query/condition.js";
import { slot } from "../query/plan.js";
import { Query } from "../query/query.js";
import type { QueryState, RowSource } from "../query/state.js";
import { STATE } from "../repository/view-repository.js";
import { kindOf } from "../values/invalid-value.js";
import type { SearchDefinition, SearchDialect } from "./definition.js";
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

const DIALECTS: Readonly<Record<Dialect["name"], SearchDialect>> = {
  sqlite: sqliteSearch,
  postgres: postgresSearch,
};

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
  return new Query({ ...state, source: rowSource(state.model, definition, text, options) });
}

function rowSource(
  model: Model,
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
    const found = DIALECTS[model.dialect.name]({ definition, key, words, prefix, bind });
    // The decoder is kept with the statement, so each call's words reach it through the result.
    const searched = snippet && bind(words.join(" "));
    const columnsAt =
      (place: Place) =>
      (sqlName: string): Sql =>
        place.column({ sqlName });

    return {
      condition: {
        shape: `search${words.length},${prefix},${rank},${snippet}`,
        build: (place) => found.condition(columnsAt(place)),
      },
      join: (place) => found.join(columnsAt(place)),
      order: (place) => sql`${found.rank(columnsAt(place))} desc`,
      extras: (place) => [
        ...(rank ? [{ name: "$rank", value: found.rank(columnsAt(place)), decode: Number }] : []),
        ...(searched ? [snippetExtra(definition, searched, prefix, columnsAt(place))] : []),
      ],
    };
  };
}

function snippetExtra(
  definition: SearchDefinition,
  words: Sql,
  prefix: boolean,
  column: (name: string) => Sql,
): { name: string; value: Sql; decode(raw: unknown): SnippetPart[] } {
  const texts = definition.columns.map(
    (name) => sql`coalesce(${sql.lit("\n")} || ${column(name)}, '')`,
  );
  return {
    name: "$snippet",
    value: sql`cast(${words} as text) || ${sql.join(texts, sql` || `)}`,
    decode(raw) {
      const [searched = "", ...lines] = String(raw).split("\n");
      return snippetOf(lines.join("\n"), wordMatcher(definition, searched.split(" "), prefix));
    },
  };
}
