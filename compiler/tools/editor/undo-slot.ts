import { Refused } from "./refused.js";

/** Runs in a transaction, and throws where what the edit did has changed since. */
export type Reversal = () => Promise<unknown>;

let lastEdit = 0;

/** The way back from the last edit. Its number keeps one page from undoing another's. */
export class UndoSlot {
  #held: { readonly edit: number; readonly reverse: Reversal } | undefined;

  hold(reverse: Reversal | undefined): number | undefined {
    this.#held = reverse && { edit: ++lastEdit, reverse };
    return this.#held?.edit;
  }

  reversalOf(edit: number): Reversal {
    if (this.#held && this.#held.edit === edit) return this.#held.reverse;
    throw new Refused(409, "Only the last edit can be undone, and there has been another since.");
  }
}
