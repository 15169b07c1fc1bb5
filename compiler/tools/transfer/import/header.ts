import { distance } from "fastest-levenshtein";
import type { FormColumn, FormModel } from "../../../../runtime/for-compiler.js";
import { loosely, type Naming } from "./cells.js";
import { FileError, quoted } from "./file-error.js";

/** Finds fields by their names or labels, however a header spells them. */
export class Headings {
  readonly #model: FormModel;
  /** Null where several fields are spelled so. */
  readonly #loose = new Map<string, FormColumn | null>();

  constructor(model: FormModel) {
    this.#model = model;
    // Names go before labels, and both before the bare name of a group's member.
    const spellings: ((column: FormColumn) => string)[] = [
      ({ name }) => name,
      ({ label }) => label,
      ({ field }) => field.name,
      (column) => model.referenceOf(column)?.label ?? "",
      (column) => model.referenceOf(column)?.name ?? "",
    ];
    for (const spell of spellings) {
      const taken = new Set(this.#loose.keys());
      for (const column of model.columns) {
        const key = loosely(spell(column));
        if (key !== "" && !taken.has(key))
          this.#loose.set(key, this.#loose.has(key) ? null : column);
      }
    }
  }

  find(heading: string): FormColumn | undefined {
    return this.#model.column(heading) ?? this.#loose.get(loosely(heading)) ?? undefined;
  }

  /** What the cells under a heading hold, where it names a reference as the editor's grid does. */
  namingUnder(heading: string, column: FormColumn): Naming | undefined {
    const reference = this.#model.referenceOf(column);
    const isAmong = (...names: string[]): boolean => names.map(loosely).includes(loosely(heading));
    if (!reference || !isAmong(reference.label, reference.name)) return undefined;
    return isAmong(column.name, column.label, column.field.name) ? "keyFirst" : "title";
  }

  /** The field under each heading. One that is passed over has none. */
  read(
    headings: readonly string[],
    line: number,
    ignoreUnknown: boolean,
  ): (FormColumn | undefined)[] {
    const columns = headings.map((heading) => this.find(heading));
    const twice = columns.find((column, at) => column && columns.indexOf(column) !== at);
    if (twice) throw new FileError(`Line ${line}: two columns stand for ${twice.name}.`);
    const unknown = headings.filter((heading, at) => heading !== "" && !columns[at]);
    if (unknown.length === 0 || ignoreUnknown) return columns;
    const named = unknown.map((heading) => `${quoted(heading)}${this.#hint(heading)}`).join(", ");
    throw new FileError(
      `Line ${line}: ${this.#model.form.name} has no field ${named}. ` +
        "Correct the header, or pass such columns over with --ignore-unknown.",
    );
  }

  #hint(heading: string): string {
    const written = loosely(heading);
    const near = [...this.#loose].find(([key]) => distance(key, written) <= written.length / 3);
    return near?.[1] ? ` (is it ${near[1].name}?)` : "";
  }
}
