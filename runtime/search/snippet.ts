// Made here and not by the database, so that it is the same on all of them and holds no markup.
import type { SearchDefinition } from "../contracts/search.js";
import { stemOf } from "./porter.js";
import { foldWord, wordsIn } from "./words.js";

/** Joined, the parts are a stretch of the row's text. */
export interface SnippetPart {
  readonly text: string;
  /** It is one of the words that were searched for. */
  readonly match: boolean;
}

const LENGTH_IN_WORDS = 24;
const LEAD_IN_WORDS = 4;
const SHORTEST_STEM = 3;
const LONGEST_ENDING = 4;

export function wordMatcher(
  { tokenizer, language }: SearchDefinition,
  words: readonly string[],
  prefix: boolean,
): (word: string) => boolean {
  const wanted = words.map(foldWord);
  const sharesStem = (a: string, b: string): boolean =>
    (language === "english" && stemOf(a) === stemOf(b)) ||
    (language !== "simple" && seemToShareStem(a, b));
  return (written) => {
    const word = foldWord(written);
    if (prefix && word.startsWith(wanted.at(-1)!)) return true;
    if (tokenizer === "trigram") return wanted.some((part) => word.includes(part));
    return wanted.some((other) => other === word || sharesStem(word, other));
  };
}

/** Only the database knows its stems. Words that differ just in their endings come close. */
function seemToShareStem(a: string, b: string): boolean {
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  const [shorter, longer] = [Math.min(a.length, b.length), Math.max(a.length, b.length)];
  const endingsDiffer = shared > SHORTEST_STEM ? shorter - shared <= 2 : shared === shorter;
  return shared >= SHORTEST_STEM && endingsDiffer && longer - shared <= LONGEST_ENDING;
}

/** The stretch around the first match. */
export function snippetOf(text: string, matches: (word: string) => boolean): SnippetPart[] {
  const words = wordsIn(text);
  const firstMatch = words.findIndex(([word]) => matches(word));
  const from = Math.max(0, Math.min(firstMatch - LEAD_IN_WORDS, words.length - LENGTH_IN_WORDS));
  const shown = words.slice(from, from + LENGTH_IN_WORDS);
  const last = from + shown.length < words.length ? shown.at(-1) : undefined;

  const parts: SnippetPart[] = [];
  let position = from === 0 ? 0 : shown[0]!.index;
  let plain = from === 0 ? "" : "…";
  for (const { 0: word, index } of shown.filter(([each]) => matches(each))) {
    parts.push(
      { text: plain + text.slice(position, index), match: false },
      { text: word, match: true },
    );
    position = index + word.length;
    plain = "";
  }
  const rest = last
    ? `${text.slice(position, last.index + last[0].length)}…`
    : text.slice(position);
  parts.push({ text: plain + rest, match: false });
  return parts.filter((part) => part.text !== "");
}
