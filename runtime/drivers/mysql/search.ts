// A regular expression for each word decides what is found. The FULLTEXT index only narrows the
// rows first, by those words that it is sure to hold, so that its blind spots never hide a row.
import type { SearchDialect } from "../../contracts/search.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { sought } from "./search-words.js";

/** The index of such a server may lack other words than the usual ones. It is folded to a constant. */
const IS_CUSTOMISED = sql.raw(
  "@@innodb_ft_min_token_size > 3 or @@innodb_ft_max_token_size < 84" +
    " or @@innodb_ft_server_stopword_table is not null",
);

export const mysqlSearch: SearchDialect = ({ definition, words, prefix, afterOwnWrites, bind }) => {
  const byStem = definition.language !== "simple";
  const found = words.map((word, at) => sought(word, prefix && at === words.length - 1, byStem));
  const patterns = found.map(({ pattern }) => bind(pattern));
  const counted = found.map(({ root }, at) =>
    bind(byStem && root ? root : words[at]!.toLowerCase()),
  );
  // InnoDB indexes a row only when it is committed.
  const terms = afterOwnWrites ? [] : found.flatMap(({ term }) => term ?? []);
  const against = terms.length > 0 && bind(terms.join(" "));

  return {
    shape: against ? "index" : "scan",
    join: () => sql``,
    condition(column) {
      const text = column(definition.name);
      const narrowed = against
        ? [sql`(${IS_CUSTOMISED} or match (${text}) against (${against} in boolean mode))`]
        : [];
      const tests = patterns.map((pattern) => sql`${text} regexp ${pattern}`);
      return sql.join([...narrowed, ...tests], sql` and `);
    },
    // The index's own figure ignores a text's length, and is not there for every word.
    rank(column) {
      const text = column(definition.name);
      const counts = counted.map((word) => sql`ln(2 + ${occurrences(word, text)})`);
      return sql`(${sql.join(counts, sql` + `)}) / ln(8 + char_length(${text}))`;
    },
    lines: (searched, texts) => sql`concat_ws('\\n', ${searched}, ${sql.join(texts.map(inUtf8))})`,
  };
};

function occurrences(word: Sql, text: Sql): Sql {
  const lower = sql`lower(${text})`;
  return sql`(char_length(${lower}) - char_length(replace(${lower}, ${word}, ''))) / char_length(${word})`;
}

/** Columns of different collations cannot be joined as they are. */
function inUtf8(text: Sql): Sql {
  return sql`convert(${text} using utf8mb4)`;
}
