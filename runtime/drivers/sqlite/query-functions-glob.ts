const SPECIAL = /[*?[]/;

/** The GLOB pattern that matches what a LIKE pattern does. Undefined if it ends in its escape. */
export function likeToGlob(pattern: string, escape = ""): string | undefined {
  let glob = "";
  let escaped = false;
  for (const character of pattern) {
    if (!escaped && character === escape) {
      escaped = true;
      continue;
    }
    if (!escaped && character === "%") glob += "*";
    else if (!escaped && character === "_") glob += "?";
    else glob += SPECIAL.test(character) ? `[${character}]` : character;
    escaped = false;
  }
  return escaped ? undefined : glob;
}
