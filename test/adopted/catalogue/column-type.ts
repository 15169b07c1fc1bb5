/**
 * A column type, with literals in its database's own SQL. A list among the literals holds spellings
 * that some type or collation takes as equal.
 *
 * - `family` says how the database's text of a value is compared with what a repository returns.
 * - `ordinary` values must work in every call. A column with an `awkward` one may be refused.
 * - `referrers` are other types that a foreign key to this one may have.
 * - So are the `unlike`, but a schema cannot relate them, and `pull` may say so.
 * - `needs` names an entry of the catalogue's `definitions`.
 */
export function columnType(sql, family, ordinary, awkward = [], options = {}) {
  const { key = true, referrers = [], unlike = [], needs, items } = options;
  const [plain, hard] = [ordinary, awkward].map((list) => list.map((each) => [each].flat()));
  return { sql, family, ordinary: plain, awkward: hard, key, referrers, unlike, needs, items };
}

export const NO_KEY = { key: false };

const quoted = (text) =>
  Array.isArray(text) ? text.map(quoted) : `'${text.replaceAll("'", "''")}'`;

export const texts = (...values) => values.map(quoted);
export const words = (text) => text.split(" ");
