import { valueAt, type FormColumn, type Json } from "../../../../../runtime/for-compiler.js";
import type { ShownRow } from "../../protocol.js";
import type { Press } from "./grid-focus.js";
import type { Line } from "./sheet-rows.js";

/** The text of the cell that is being edited. */
export interface Draft {
  readonly line: Line;
  readonly column: FormColumn;
  /** It began by typing over the cell, so an arrow ends it. Otherwise arrows move the caret. */
  readonly replaces: boolean;
  text: string;
  caret: number;
  /** The other end of the selected text. */
  anchor?: number;
  /** An edit that changes nothing is not stored. */
  isTouched: boolean;
  /** Picked from the list under the cell. */
  choice?: Choice;
}

export interface Choice {
  readonly title: string;
  readonly value: Json;
}

/** Anything else is edited in the row's form, which has the room for it. */
export function fitsInCell({ field, name, path }: FormColumn, row: ShownRow | undefined): boolean {
  if (!row) return true;
  const value = valueAt(row.values, path);
  const hasLines = field.multiline === true || (typeof value === "string" && /[\r\n]/.test(value));
  const isLarge = field.list || field.type === "json" || field.type === "bytes" || field.secret;
  return !isLarge && !hasLines && !row.withheld.includes(name) && value !== undefined;
}

export function selectedIn({ caret, anchor = caret }: Draft): [from: number, to: number] {
  return [Math.min(caret, anchor), Math.max(caret, anchor)];
}

/** In place of what is selected. */
export function insertText(draft: Draft, text: string): void {
  const [from, to] = selectedIn(draft);
  draft.text = draft.text.slice(0, from) + text + draft.text.slice(to);
  draft.caret = from + text.length;
  draft.isTouched = true;
  draft.anchor = draft.choice = undefined;
}

/** Does what a text box would, for a key that was pressed before the box was there. */
export function pressIn(draft: Draft, { key, shift, command }: Press): void {
  const { text, caret } = draft;
  const [from, to] = selectedIn(draft);
  // A word with Ctrl, and else a character.
  const [back, on] = command ? [/\S*\s*$/u, /^\s*\S*/u] : [/.?$/u, /^.?/u];
  const before = caret - (back.exec(text.slice(0, caret))?.[0].length ?? 0);
  const after = caret + (on.exec(text.slice(caret))?.[0].length ?? 0);
  if (key === "a") [draft.anchor, draft.caret] = [0, text.length];
  else if (key === "Backspace" || key === "Delete") {
    if (from === to) draft.anchor = key === "Delete" ? after : before;
    if (draft.anchor !== caret) insertText(draft, "");
  } else {
    const [ArrowLeft, ArrowRight] = from < to && !shift ? [from, to] : [before, after];
    const place = new Map(Object.entries({ ArrowLeft, ArrowRight, Home: 0, End: text.length })).get(
      key,
    );
    if (place === undefined) return;
    draft.anchor = shift ? (draft.anchor ?? caret) : undefined;
    draft.caret = place;
  }
}
