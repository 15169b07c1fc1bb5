export const BLOCK = 4096;

/** A file's new size, and the blocks that differ, by number. */
export interface Changes {
  readonly size: number;
  readonly blocks: ReadonlyMap<number, Uint8Array>;
}

/** A file in memory, which knows what was written to it since it was last settled. */
export class Image {
  size = 0;
  /** Otherwise SQLite is refused its write lock. */
  isWritable = true;
  /** Whether such a refusal has happened. */
  wasRefused = false;
  /** Never changed in place once settled, so that undoing a write is putting a block back. */
  #blocks: (Uint8Array | undefined)[] = [];
  readonly #earlier = new Map<number, Uint8Array | undefined>();
  #settledSize = 0;

  get isChanged(): boolean {
    return this.#earlier.size > 0 || this.size !== this.#settledSize;
  }

  /** Fills `target`, with zeros past the end. Returns whether all of it was in the file. */
  read(target: Uint8Array, offset: number): boolean {
    eachPart(offset, target.length, (number, from, at, length) => {
      const block = offset + at < this.size ? this.#blocks[number] : undefined;
      if (block) target.set(block.subarray(from, from + length), at);
      else target.fill(0, at, at + length);
    });
    return offset + target.length <= this.size;
  }

  write(source: Uint8Array, offset: number): void {
    eachPart(offset, source.length, (number, from, at, length) => {
      if (!this.#earlier.has(number)) {
        const earlier = this.#blocks[number];
        this.#blocks[number] = earlier?.slice() ?? new Uint8Array(BLOCK);
        this.#earlier.set(number, earlier);
      }
      this.#blocks[number]!.set(source.subarray(at, at + length), from);
    });
    this.size = Math.max(this.size, offset + source.length);
  }

  bytes(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.size);
    this.read(bytes, 0);
    return bytes;
  }

  /** The file's size, with those of these blocks that are in it. By default, the written ones. */
  changes(numbers: Iterable<number> = this.#earlier.keys()): Changes {
    const inFile = [...numbers].filter(
      (number) => number * BLOCK < this.size && this.#blocks[number],
    );
    return { size: this.size, blocks: new Map(inFile.map((each) => [each, this.#blocks[each]!])) };
  }

  settle(): void {
    this.#earlier.clear();
    this.#settledSize = this.size;
    this.#blocks.length = Math.ceil(this.size / BLOCK);
  }

  undo(): void {
    for (const [number, block] of this.#earlier) this.#blocks[number] = block;
    this.size = this.#settledSize;
    this.settle();
  }

  /** Takes in what is stored already. */
  apply({ size, blocks }: Changes): void {
    for (const [number, block] of blocks) this.#blocks[number] = block.slice();
    this.size = size;
    this.settle();
  }

  /** Becomes `bytes`, as a write that is still to be settled. */
  replace(bytes: Uint8Array): void {
    this.write(bytes, 0);
    this.size = bytes.length;
  }
}

/** Cuts a range at the borders of blocks. `from` counts in the block, and `at` in the range. */
function eachPart(
  offset: number,
  total: number,
  visit: (number: number, from: number, at: number, length: number) => void,
): void {
  for (let at = 0; at < total;) {
    const from = (offset + at) % BLOCK;
    const length = Math.min(BLOCK - from, total - at);
    visit(Math.floor((offset + at) / BLOCK), from, at, length);
    at += length;
  }
}
