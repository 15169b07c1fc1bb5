import { spellName } from "../../../grammar/index.js";
import { snakeCase } from "../../check/naming/case.js";
import type { Constraint, Draft, DraftField } from "../draft.js";
import type { Retreat, Retreats } from "../retreat.js";

/** A line or more of a schema, and what to do if the checker finds fault with it. */
export interface Piece {
  readonly text: string;
  readonly retreat?: Retreat | undefined;
  /** Gives up the whole declaration. */
  readonly lastResort?: Retreat;
}

export interface Writer {
  readonly draft: Draft;
  readonly retreats: Retreats;
  /** The name to write for a constraint, if any. */
  nameOf(constraint: Constraint): string | undefined;
}

export const BLANK: Piece = { text: "" };

/** `options` that are undefined or false are left out. */
export function attribute(
  name: string,
  positional: readonly string[],
  options: Readonly<Record<string, string | false | undefined>> = {},
): string {
  const named = Object.entries(options).flatMap(([key, text]) => (text ? `${key}: ${text}` : []));
  const all = [...positional, ...named];
  return all.length === 0 ? name : `${name}(${all.join(", ")})`;
}

export function docOf({ doc }: { readonly doc?: string | undefined }): Piece[] {
  const lines = doc?.trim() ? doc.trim().split(/\r\n|[\n\r\u2028\u2029]/) : [];
  return lines.map((line) => ({ text: `/// ${line.replace(/\p{Cc}/gu, " ")}`.trimEnd() }));
}

export function listOf(fields: readonly DraftField[]): string {
  return `[${fields.map(({ name }) => spellName(name)).join(", ")}]`;
}

/** Whether `name` gives `sqlName` with no attribute. */
export function derives({ naming }: Draft, name: string, sqlName: string): boolean {
  return (naming === "asWritten" ? name : snakeCase(name)) === sqlName;
}
