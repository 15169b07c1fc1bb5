import { Refused } from "./refused.js";

/**
 * Runs in a transaction, and throws where what the edit did has changed since. It gives the way
 * back from itself, which is how an edit is redone.
 */
export type Reversal = () => Promise<Reversal>;

const MOST_EDITS = 10_000;
/** The rows of each edit stay in memory. */
const MOST_ROWS = 500_000;

let lastEdit = 0;

/** The way back from each edit, by its number. Each page knows the numbers of its own. */
export class History {
  readonly #held = new Map<number, { readonly reverse: Reversal; readonly rows: number }>();
  #rows = 0;

  hold(reverse: Reversal | undefined, rows: number): number | undefined {
    if (!reverse) return undefined;
    for (const oldest of this.#held.keys()) {
      if (this.#held.size < MOST_EDITS && this.#rows + rows <= MOST_ROWS) break;
      this.#drop(oldest);
    }
    this.#held.set(++lastEdit, { reverse, rows });
    this.#rows += rows;
    return lastEdit;
  }

  /** Gives the number of the edit that undoes this undo. */
  async undo(edit: number, run: (reverse: Reversal) => Promise<Reversal>): Promise<number> {
    const held = this.#held.get(edit);
    if (!held) {
      throw new Refused(409, "This cannot be undone: it is too long ago, or the schema changed.");
    }
    const redo = await run(held.reverse);
    this.#drop(edit);
    return this.hold(redo, held.rows) as number;
  }

  #drop(edit: number): void {
    this.#rows -= this.#held.get(edit)?.rows ?? 0;
    this.#held.delete(edit);
  }
}
