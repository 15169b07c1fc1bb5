/**
 * Keeps what was used lately, at most twice `generationSize` entries. Two generations stand in for
 * exact recency, so that a hit is one map look-up and moves nothing.
 */
export class BoundedCache<Key, Value> {
  readonly #generationSize: number;
  #recent = new Map<Key, Value>();
  #older = new Map<Key, Value>();

  constructor(generationSize: number) {
    this.#generationSize = generationSize;
  }

  get size(): number {
    return this.#recent.size + this.#older.size;
  }

  get(key: Key): Value | undefined {
    const recent = this.#recent.get(key);
    if (recent !== undefined) return recent;
    const older = this.#older.get(key);
    if (older !== undefined) this.set(key, older);
    return older;
  }

  set(key: Key, value: Value): Value {
    this.#older.delete(key);
    if (this.#recent.size >= this.#generationSize) {
      this.#older = this.#recent;
      this.#recent = new Map();
    }
    this.#recent.set(key, value);
    return value;
  }
}
