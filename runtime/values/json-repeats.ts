// An object may have a key twice. JSON.parse gives the last, and SQLite and MariaDB find the first.

const KEY_OR_BRACE = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g;
const [QUOTE, SPACE] = [34, 32];

/** Where the keys start that a later one of the same object hides, in order. `text` is valid JSON. */
export function hiddenKeys(text: string): number[] {
  const hidden: number[] = [];
  const open: Map<string, number>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(KEY_OR_BRACE)) {
    if (token === "{") open.push(new Map());
    else if (token === "}") open.pop();
    else if (colon) {
      const name = key!.includes("\\") ? (JSON.parse(key!) as string) : key!.slice(1, -1);
      const earlier = open.at(-1)!.get(name);
      if (earlier !== undefined) hidden.push(earlier);
      open.at(-1)!.set(name, index);
    }
  }
  return hidden.sort((a, b) => a - b);
}

/** `parsed` is what `JSON.parse` made of `text`. Counting settles it for nearly every document. */
export function repeatsKey(text: string, parsed: unknown): boolean {
  let colons = 0;
  for (let at = text.indexOf(":"); at !== -1; at = text.indexOf(":", at + 1)) {
    const before = text.charCodeAt(at - 1);
    if (before === QUOTE || before <= SPACE) colons++;
  }
  return colons > 1 && colons > keyCount(parsed) && hiddenKeys(text).length > 0;
}

function keyCount(parsed: unknown): number {
  let count = 0;
  const pending = [parsed];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) continue;
    const items = Array.isArray(value) ? value : Object.values(value);
    if (items !== value) count += items.length;
    for (const item of items) if (typeof item === "object") pending.push(item);
  }
  return count;
}

/** Whether white space stands around its first key's colon, as other programs put it. */
export function isSpaced(text: string): boolean {
  const at = text.indexOf('":');
  return at === -1 ? text.includes(":") : text.charCodeAt(at + 2) <= SPACE;
}

/** A document that repeats a key is written so that `isSpaced` holds. */
export function spacedIfRepeating(text: string): string {
  if (hiddenKeys(text).length === 0) return text;
  return text.replace(KEY_OR_BRACE, (token, _, colon?: string) => (colon ? `${token} ` : token));
}
