import { ANY_TABLE } from "../session/change-feed.js";
import type { Change, TableWrite, WriteKind } from "../session/operation.js";
import type { DatabaseObject, Structure } from "./structure.js";

export const EVERYTHING: TableWrite = { table: ANY_TABLE, operation: "unknown" };

/** Names are compared as SQLite does. Elsewhere that can only cause a refresh too many. */
export function fold(name: string): string {
  return name.toLowerCase();
}

/**
 * Where a write can lead, through foreign keys, triggers and views. It errs towards too much: a
 * trigger is taken to fire on any write, and to write to every table that it names.
 */
export class Reach {
  readonly #structure: Structure;
  readonly #consequences = new Map<string, TableWrite[]>();
  readonly #views = new Map<string, string[]>();
  readonly #named = new Map<DatabaseObject, Set<string>>();

  constructor(structure: Structure) {
    this.#structure = structure;
  }

  /** The changes, followed by the writes that they may have caused. */
  expand(changes: readonly Change[]): Change[] {
    const all = new Map<string, Change>(changes.map((change) => [keyOf(change), change]));
    for (const change of changes) {
      // This replaces the count where a cascade adds to the same rows, as in a tree.
      for (const write of this.#consequencesOf(change)) all.set(keyOf(write), write);
    }
    return [...all.values()];
  }

  /** The folded names of a table and of the views that read it. */
  namesFor(table: string): readonly string[] {
    const name = fold(table);
    let names = this.#views.get(name);
    if (names) return names;
    const views = this.#structure.objects.filter((object) => {
      if (object.kind !== "view") return false;
      return [...this.#tablesNamedBy(object)].some((read) =>
        [name, ANY_TABLE].includes(fold(read)),
      );
    });
    this.#views.set(name, (names = [name, ...views.map((view) => fold(view.name))]));
    return names;
  }

  #consequencesOf(write: TableWrite): readonly TableWrite[] {
    const known = this.#consequences.get(keyOf(write));
    if (known) return known;
    const found = new Map<string, TableWrite>();
    const queue = [write];
    for (const cause of queue) {
      for (const effect of this.#effectsOf(cause)) {
        if (found.has(keyOf(effect))) continue;
        found.set(keyOf(effect), effect);
        queue.push(effect);
      }
    }
    const consequences = [...found.values()];
    this.#consequences.set(keyOf(write), consequences);
    return consequences;
  }

  *#effectsOf({ table, operation }: TableWrite): Generator<TableWrite> {
    const { references, objects } = this.#structure;
    const may = (...kinds: WriteKind[]): boolean => [...kinds, "unknown"].includes(operation);
    for (const { child, parent, onDelete, onUpdate } of references) {
      if (fold(parent) !== fold(table)) continue;
      if (may("delete") && onDelete !== "none") {
        yield { table: child, operation: onDelete === "cascade" ? "delete" : "update" };
      }
      if (may("update", "upsert") && onUpdate !== "none") {
        yield { table: child, operation: "update" };
      }
    }
    // A write to a view goes to its tables, as a trigger's does.
    for (const object of objects) {
      if (object.kind === "function" || fold(object.name) !== fold(table)) continue;
      for (const name of this.#tablesNamedBy(object)) yield { table: name, operation: "unknown" };
    }
  }

  /** Directly, or through the views and functions that it names. */
  #tablesNamedBy(start: DatabaseObject): ReadonlySet<string> {
    let tables = this.#named.get(start);
    if (tables) return tables;
    this.#named.set(start, (tables = new Set()));
    const seen = new Set([start]);
    for (const { body } of seen) {
      if (body === null) tables.add(ANY_TABLE);
      if (!body) continue;
      const names = namedIn(body);
      for (const object of this.#structure.objects) {
        if (object.kind === "trigger" || !names(object.name)) continue;
        if (object.kind !== "function") tables.add(object.name);
        seen.add(object);
      }
    }
    return tables;
  }
}

function keyOf({ table, operation }: TableWrite): string {
  return `${operation} ${table}`;
}

/** Comments and strings count too, which spares us a parser for each language of trigger. */
function namedIn(body: string): (name: string) => boolean {
  const unquoted = (text: string): string => fold(text).replace(/["'`]/g, "");
  const text = unquoted(body);
  const words = new Set(fold(body).split(/\W+/));
  return (name) => (/\W/.test(name) ? text.includes(unquoted(name)) : words.has(fold(name)));
}
