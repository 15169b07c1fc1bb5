import { shorten } from "../../schema/shorten.js";
import { snakeCase } from "../naming/case.js";

/** Makes SQL names that stay distinct where a database ignores case or cuts long names short. */
export class NameAllocator {
  readonly #taken: Set<string>;
  readonly #isTable: (name: string) => boolean;

  /** `taken` names are in lower case. `isTable` says which names the database has. */
  constructor(taken: Iterable<string> = [], isTable: (name: string) => boolean = () => false) {
    this.#taken = new Set(taken);
    this.#isTable = isTable;
  }

  copy(): NameAllocator {
    return new NameAllocator(this.#taken, this.#isTable);
  }

  take(wanted: string, spell = snakeCase): string {
    const name = firstFree(spell(wanted), (candidate) => this.#taken.has(candidate.toLowerCase()));
    this.#taken.add(name.toLowerCase());
    return name;
  }

  /** A common table must not hide a table. Its first use may have the same name as an alias. */
  takeForTable(wanted: string): string {
    const name = firstFree(
      snakeCase(wanted),
      (candidate) => this.#isTable(candidate) || this.#taken.has(`\0${candidate}`),
    );
    this.#taken.add(`\0${name}`);
    return name;
  }
}

function firstFree(wanted: string, isTaken: (name: string) => boolean): string {
  const stem = wanted.replaceAll("\0", "").toWellFormed() || "value";
  let name = shorten(stem);
  for (let count = 2; isTaken(name); count++) name = shorten(stem, `_${count}`);
  return name;
}
