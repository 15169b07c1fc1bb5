import pluralize from "pluralize";
import { lowerCamelCase, snakeCase } from "../check/naming/case.js";
import type { Draft, DraftModel } from "./draft.js";

function wordsOf(name: string): string[] {
  return snakeCase(name.normalize("NFC")).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

export function capitalized(word: string): string {
  return word.replace(/^./su, (letter) => letter.toUpperCase());
}

/** `order_lines` and `ORDER LINES` give `OrderLine`. */
export function modelName(table: string): string {
  const words = wordsOf(table);
  const last = words.pop() ?? "table";
  // Only a regular plural: `data` and `media` are better left as they are.
  return [...words, last.endsWith("s") ? pluralize.singular(last) || last : last]
    .map(capitalized)
    .join("");
}

export function typeName(name: string): string {
  return wordsOf(name).map(capitalized).join("") || "Unnamed";
}

/** A name that is in camel case already stays as it is. */
export function fieldName(column: string): string {
  if (/^[a-z][a-zA-Z\d]*$/.test(column)) return column;
  const [first = "column", ...rest] = wordsOf(column);
  return first + rest.map(capitalized).join("");
}

export function pluralName(name: string): string {
  const [, head = "", last = ""] = /^(.*?)(\p{Lu}?\P{Lu}*)$/su.exec(lowerCamelCase(name)) ?? [];
  return head + pluralize.plural(last);
}

/** The setting under which fewer names have to be spelled out. */
export function namingOf(models: readonly DraftModel[]): Draft["naming"] {
  const pairs = models.flatMap(({ name, table, fields }) => [{ name, column: table }, ...fields]);
  const count = (derive: (name: string) => string): number =>
    pairs.filter(({ name, column }) => derive(name) === column).length;
  return count((name) => name) > count(snakeCase) ? "asWritten" : undefined;
}

/** Hands out names that differ by more than letter case. */
export class NameScope {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set([...taken].map((name) => name.toLowerCase()));
  }

  /** The first of the names that is free, or else the last with a number. */
  take(...wanted: [string, ...string[]]): string {
    const isFree = (name: string): boolean => !this.#taken.has(name.toLowerCase());
    let name = wanted.find(isFree) ?? wanted[0];
    for (let count = 2; !isFree(name); count++) name = `${wanted.at(-1)}${count}`;
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
