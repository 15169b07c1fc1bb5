// Porter's stemmer as SQLite has it, made to run backwards too. A database with no stemmer can then
// be asked for every spelling that has a word's stem.

/** An ending, what takes its place, and what must hold for the rest of the word. */
type Rule = readonly [ending: string, replacement: string, holds: (rest: string) => boolean];

interface Step {
  apply(word: string): string;
  /** Among these are all the words that the step changes into this one. */
  sources(word: string): string[];
}

const [SHORTEST, LONGEST] = [3, 64];

/** As in "gener-alizations". The rules would pile endings up further than English does. */
const LONGEST_ENDING = 11;

/** `v` for each vowel and `c` for each consonant. A y after a consonant is a vowel. */
function shapeOf(word: string): string {
  let shape = "";
  for (const letter of word) {
    shape += "aeiou".includes(letter) || (letter === "y" && shape.endsWith("c")) ? "v" : "c";
  }
  return shape;
}

const measure = (word: string): number => shapeOf(word).match(/vc/g)?.length ?? 0;
const hasVowel = (word: string): boolean => shapeOf(word).includes("v");
const endsShort = (word: string): boolean => shapeOf(word).endsWith("cvc") && !/[wxy]$/.test(word);
const isLong = (rest: string): boolean => measure(rest) > 1;

function rules(list: string, holds: Rule[2]): Rule[] {
  return list.split(/\s+/).map((rule) => {
    const [ending, replacement = ""] = rule.split(">");
    return [ending!, replacement, holds];
  });
}

/** Only the first rule whose ending the word has is tried. */
function stepOf(...list: Rule[]): Step {
  return {
    apply(word) {
      const rule = list.find(([ending]) => word.length > ending.length && word.endsWith(ending));
      const rest = rule && word.slice(0, -rule[0].length);
      return rule?.[2](rest!) ? rest + rule[1] : word;
    },
    sources: (word) =>
      list
        .filter(([, replacement]) => word.endsWith(replacement))
        .map(([ending, replacement]) => word.slice(0, word.length - replacement.length) + ending),
  };
}

const participles: Step = {
  apply(word) {
    if (/.eed$/.test(word)) return measure(word.slice(0, -3)) > 0 ? word.slice(0, -1) : word;
    const rest = word.replace(/(ed|ing)$/, "");
    if (rest === word || !hasVowel(rest)) return word;
    if (/.(at|bl|iz)$/.test(rest)) return `${rest}e`;
    if (/([^aeioulsz])\1$/.test(rest)) return rest.slice(0, -1);
    return measure(rest) === 1 && endsShort(rest) ? `${rest}e` : rest;
  },
  sources: (word) =>
    [word, word.slice(0, -1), word + word.at(-1)].flatMap((rest) => [`${rest}ed`, `${rest}ing`]),
};

const STEPS: readonly Step[] = [
  stepOf(...rules("sses>ss ies>i ss>ss s", () => true)),
  participles,
  stepOf(...rules("y>i", hasVowel)),
  stepOf(
    ...rules(
      `ational>ate tional>tion enci>ence anci>ance izer>ize logi>log bli>ble alli>al entli>ent eli>e
      ousli>ous ization>ize ation>ate ator>ate alism>al iveness>ive fulness>ful ousness>ous aliti>al
      iviti>ive biliti>ble`,
      (rest) => measure(rest) > 0,
    ),
  ),
  stepOf(
    ...rules("icate>ic ative alize>al iciti>ic ical>ic ful ness", (rest) => measure(rest) > 0),
  ),
  stepOf(
    ...rules("al ance ence er ic able ible ant ement ment ent ou ism ate iti ous ive ize", isLong),
    ...rules("ion", (rest) => isLong(rest) && /[st]$/.test(rest)),
  ),
  stepOf(...rules("e", (rest) => isLong(rest) || (measure(rest) === 1 && !endsShort(rest)))),
  stepOf(...rules("ll>l", (rest) => isLong(`${rest}l`))),
];

/** `word` is folded. */
export function stemOf(word: string): string {
  if (word.length < SHORTEST || word.length > LONGEST) return word;
  return STEPS.reduce((stem, step) => step.apply(stem), word);
}

/** Every spelling that has this stem, whether or not it is a word. */
export function spellingsOf(stem: string): string[] {
  const spellings = STEPS.reduceRight(
    (words, step) =>
      words.flatMap((word) =>
        [...new Set([word, ...step.sources(word)])].filter(
          (each) => each.length <= stem.length + LONGEST_ENDING && step.apply(each) === word,
        ),
      ),
    [stem],
  );
  const stemmed = spellings.filter(({ length }) => length >= SHORTEST && length <= LONGEST);
  return stemOf(stem) === stem ? [...new Set([stem, ...stemmed])] : stemmed;
}
