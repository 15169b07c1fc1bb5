// The databases share no way to ignore accents. So the spellings that a word has in a table are
// looked up first, and the search asks for those.
import { contains, like, or } from "../../../../runtime/for-commands.js";
import { valueAt, type FormColumn } from "../../../../runtime/for-compiler.js";
import { fieldFilter, type Table } from "../../transfer/table.js";

/** The look-up may read the text of every row. */
const LARGEST_TABLE = 50_000;
const MOST_SPELLINGS = 50;
const STROKED: Readonly<Record<string, string>> = { ø: "o", ł: "l", đ: "d", ħ: "h", ı: "i" };
const NOT_ASCII = /[^\0-\x7f]/gu;
const NEVER_ACCENTED = /[bfmpqvx\d]/;

/** In lower case and without accents. Each character keeps its place. */
function folded(text: string): string {
  const fold = (letter: string): string => {
    const bare = letter.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
    return bare.length === letter.length ? (STROKED[bare] ?? bare) : letter;
  };
  return text.replace(NOT_ASCII, fold).toLowerCase();
}

/** Filters for the rows that have `word` with other accents. */
export async function otherSpellings(
  table: Table,
  columns: readonly FormColumn[],
  word: string,
): Promise<unknown[]> {
  const texts = columns.filter(
    ({ field }) => field.type === "string" && !field.list && !field.scalar,
  );
  if (texts.length === 0 || !/\p{L}/u.test(word)) return [];
  const all = table.repository.query();
  if ((await all.count()) > LARGEST_TABLE) return [];

  const wanted = folded(word);
  const outline = [...wanted].map((letter) => (NEVER_ACCENTED.test(letter) ? letter : "_"));
  const fits = like(`%${outline.join("")}%`, { ignoreCase: true });
  const query = all.where(or(...texts.map((column) => fieldFilter(column, fits))));
  const fields = [...new Set(texts.flatMap(({ path }) => path.slice(0, 1)))];
  const rows = await (table.definition.softDelete ? query.withDeleted() : query)
    .select(fields)
    .execute();
  return texts.flatMap((column) => {
    const spellings = new Set<string>();
    for (const row of rows) {
      const text = (valueAt(row, column.path) ?? "") as string;
      const at = folded(text).indexOf(wanted);
      if (at >= 0) spellings.add(text.slice(at, at + wanted.length));
    }
    const isPlain = (text: string): boolean =>
      text.toLowerCase() === word.toLowerCase() && !text.match(NOT_ASCII);
    return [...spellings]
      .filter((spelling) => !isPlain(spelling))
      .slice(0, MOST_SPELLINGS)
      .map((spelling) => fieldFilter(column, contains(spelling, { ignoreCase: true })));
  });
}
