import { spellingsOf, stemOf } from "../../search/porter.js";
import { foldWord } from "../../search/words.js";

/** From `information_schema.innodb_ft_default_stopword`. */
const STOP_WORDS = `about are com for from how that the this und was what when where who will with
  www`.split(/\s+/);

const [SHORTEST_TOKEN, LONGEST_TOKEN] = [3, 84];

/** The scripts whose common letters InnoDB is known to take for letters. */
const INDEXED = /^[\da-z\xdf-\u021fα-ωά-ώа-џא-תء-يぁ-んァ-ヶ一-龥가-힣]+$/;

/** A longer word is looked for by its start, since a pattern's size is limited. */
const LONGEST_PATTERN = 128;

const PART_OF_WORD = "[\\p{L}\\p{N}\\p{M}]";
const ACCENTS = "[\\x{300}-\\x{36f}]*";
const LATIN_BLOCKS = [
  [0xc0, 0x24f],
  [0x1e00, 0x1eff],
] as const;

let accented: Map<string, string> | undefined;

export interface Sought {
  /** Matches the word in either case, with any accents on its Latin letters. */
  readonly pattern: string;
  /** What every match starts with. */
  readonly root: string;
  /** What to ask the index for. Absent where it may lack a word that matches. */
  readonly term: string | undefined;
}

export function sought(written: string, isStart: boolean, byStem: boolean): Sought {
  const letters = [...foldWord(written)];
  const word = letters.slice(0, LONGEST_PATTERN).join("");
  const stem = byStem ? stemOf(word) : word;
  const spellings = byStem ? spellingsOf(stem) : [word];
  const starts = isStart || letters.length > LONGEST_PATTERN ? [...new Set([word, stem])] : [];
  const all = [...spellings, ...starts];
  let root = word;
  for (const each of all) while (!each.startsWith(root)) root = root.slice(0, -1);
  const rest = (each: string): string => each.slice(root.length);
  const endings = [
    `${anyOf(spellings.map(rest), rest(word))}(?!${PART_OF_WORD})`,
    ...starts.map(rest).map(withAccents),
  ];
  return {
    pattern: `(?i)(?<!${PART_OF_WORD})\\p{M}*+${withAccents(root)}(?:${endings.join("|")})`,
    root,
    term: indexTerm(root, starts.length > 0 || spellings.length > 1),
  };
}

function indexTerm(word: string, isStart: boolean): string | undefined {
  if (word.length < SHORTEST_TOKEN || word.length > LONGEST_TOKEN || !INDEXED.test(word))
    return undefined;
  // The index's collation takes more letters for plain ones than we do, as the ø of "før".
  const alike = new RegExp(`^${word.replace(/[\xdf-\u021f]/g, ".{1,2}")}${isStart ? "" : "$"}`);
  return STOP_WORDS.some((stop) => alike.test(stop)) ? undefined : `+${word}${isStart ? "*" : ""}`;
}

/** A stem may have hundreds of endings. They share their starts, and only the typed one takes accents. */
function anyOf(endings: readonly string[], typed: string): string {
  const branches = [...new Set(endings.map((ending) => ending.charAt(0)))].map((letter) => {
    if (letter === "") return "";
    const rests = endings
      .filter((ending) => ending.startsWith(letter))
      .map((ending) => ending.slice(1));
    return typed.startsWith(letter)
      ? withAccents(letter) + anyOf(rests, typed.slice(1))
      : letter + anyOf(rests, "");
  });
  return branches.length === 1 ? branches[0]! : `(?:${branches.join("|")})`;
}

/** No character of a word means anything in a pattern. */
function withAccents(word: string): string {
  return word.replace(/[a-z]/g, (letter) => `[${letter}${accentedForms(letter)}]${ACCENTS}`);
}

function accentedForms(letter: string): string {
  if (!accented) {
    accented = new Map();
    for (const [first, last] of LATIN_BLOCKS) {
      for (let code = first; code <= last; code++) {
        const form = String.fromCodePoint(code);
        accented.set(foldWord(form), (accented.get(foldWord(form)) ?? "") + form);
      }
    }
  }
  return accented.get(letter) ?? "";
}
