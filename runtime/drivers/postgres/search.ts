import type { SearchDialect } from "../../contracts/search.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { configurationsOf, documentOf, wordsOf } from "./search-document.js";

/** No SQL holds this character, so it can mark where a part goes. */
const HOLE = "\0";

/** The longer a text, the less one match in it counts. */
const BY_LENGTH = sql.lit(1);

function fill(text: string, parts: readonly Sql[]): Sql {
  const pieces = text
    .split(HOLE)
    .flatMap((piece, at) => [...(at > 0 ? [parts[(at - 1) % parts.length]!] : []), sql.raw(piece)]);
  return sql.join(pieces, sql``);
}

export const postgresSearch: SearchDialect = ({ definition, words, prefix, bind }) => {
  const { columns, language } = definition;
  const bound = words.map(bind);
  const document = (column: (name: string) => Sql): Sql =>
    fill(
      documentOf(
        columns.map(() => HOLE),
        language,
      ),
      columns.map(column),
    );

  function query(): Sql {
    const terms = bound.map((word, at) => {
      const ending = prefix && at === words.length - 1 ? ":*" : "";
      const quoted = `'''' || ${wordsOf(`${HOLE}::text`)} || '''${ending}'`;
      const forms = configurationsOf(language).map((name) => `to_tsquery(${name}, ${quoted})`);
      return fill(`(${forms.join(" || ")})`, [word]);
    });
    return sql`(${sql.join(terms, sql` && `)})`;
  }

  return {
    join: () => sql``,
    condition: (column) => sql`(${document(column)}) @@ ${query()}`,
    rank: (column) => sql`ts_rank(${document(column)}, ${query()}, ${BY_LENGTH})::float8`,
  };
};
