export interface Pair<T> {
  readonly before: T;
  readonly after: T;
}

export interface Matched<T, P extends Pair<T> = Pair<T>> {
  readonly pairs: readonly P[];
  readonly dropped: readonly T[];
  readonly added: readonly T[];
}

/** Two things are the same where both give the same key. No key matches nothing. */
export interface Rule<T> {
  readonly before: (item: T) => string | undefined;
  readonly after: (item: T) => string | undefined;
}

export function bySame<T>(key: (item: T) => string | undefined): Rule<T> {
  return { before: key, after: key };
}

/** Each rule pairs what the rules before it have left over. */
export function pairUp<T>(
  before: readonly T[],
  after: readonly T[],
  rules: readonly Rule<T>[],
): Matched<T> {
  const unpaired = new Set(before);
  const partners = new Map<T, T>();
  for (const rule of rules) {
    if (unpaired.size === 0) break;
    const wanted = after.filter((item) => !partners.has(item) && rule.after(item) !== undefined);
    if (wanted.length === 0) continue;
    const byKey = new Map([...unpaired].map((item) => [rule.before(item), item]));
    for (const item of wanted) {
      const partner = byKey.get(rule.after(item));
      if (partner !== undefined && unpaired.delete(partner)) partners.set(item, partner);
    }
  }
  const pairs: Pair<T>[] = [];
  const added: T[] = [];
  for (const item of after) {
    const partner = partners.get(item);
    if (partner === undefined) added.push(item);
    else pairs.push({ before: partner, after: item });
  }
  return { pairs, dropped: [...unpaired], added };
}

export function mapPairs<T, From extends Pair<T>, To extends Pair<T>>(
  matched: Matched<T, From>,
  change: (pair: From) => To,
): Matched<T, To> {
  return { ...matched, pairs: matched.pairs.map(change) };
}

/** Whatever else a pair holds stays as it is. */
export function swap<P extends Pair<unknown>>(pair: P): P {
  return { ...pair, before: pair.after, after: pair.before };
}

export function reversed<T, P extends Pair<T>>(matched: Matched<T, P>): Matched<T, P> {
  return { pairs: matched.pairs.map(swap), dropped: matched.added, added: matched.dropped };
}
