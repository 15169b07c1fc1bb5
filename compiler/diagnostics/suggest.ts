import { distance } from "fastest-levenshtein";

/** The candidate that `name` is most likely a misspelling of, if any is near enough. */
export function suggest(name: string, candidates: Iterable<string>): string | undefined {
  const written = loosely(name);
  let best: string | undefined;
  let bestDistance = Math.floor(written.length / 3) + 1;
  for (const candidate of candidates) {
    if (candidate === name) continue;
    const spelled = loosely(candidate);
    if (Math.abs(spelled.length - written.length) >= bestDistance) continue;
    const edits = isTransposition(written, spelled) ? 1 : distance(written, spelled);
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

function loosely(name: string): string {
  return name.toLowerCase().replace(/[_ ]/g, "");
}

/** Two neighbours swapped are one slip of the fingers, though two edits. */
function isTransposition(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  if (at >= a.length - 1) return false;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}
