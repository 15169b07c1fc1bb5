// The compiler builds the index from these too: a query uses it only if it repeats the expression.

/**
 * Text cut into the words that SQLite finds: lower case, Latin letters without their accents, and
 * split at every other character. PostgreSQL alone would keep an address or a path as one word.
 */
export function wordsOf(text: string): string {
  const apart = `normalize(lower(${text} COLLATE "und-x-icu"), NFD)`;
  const plain = `regexp_replace(${apart}, E'(?<=[a-z])[\\u0300-\\u036f]+', '', 'g')`;
  return `regexp_replace(normalize(${plain}, NFC), '[^[:alnum:]]+', ' ', 'g')`;
}

/** A language drops its commonest words, so the plain words are kept beside its stems. */
export function configurationsOf(language: string): string[] {
  return [...new Set(["simple", language])].map((name) => `'pg_catalog.${name}'`);
}

/** `columns` are quoted. */
export function documentOf(columns: readonly string[], language: string): string {
  const text = columns.map((column) => `coalesce(${column} COLLATE "C", '')`).join(" || ' ' || ");
  const words = wordsOf(`(${text})`);
  return configurationsOf(language)
    .map((configuration) => `to_tsvector(${configuration}, ${words})`)
    .join(" || ");
}
