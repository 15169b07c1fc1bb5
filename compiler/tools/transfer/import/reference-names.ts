import { contains, or } from "../../../../runtime/for-commands.js";
import {
  InvalidValue,
  refuse,
  setAt,
  type FormColumn,
  type FormReference,
  type Json,
} from "../../../../runtime/for-compiler.js";
import type { AnyQuery } from "../repository.js";
import { fieldFilter, plainValues, type Table } from "../table.js";
import { titleOf } from "../titles.js";
import { cellValue, type Naming, type ReadRow } from "./cells.js";
import type { Conventions } from "./conventions.js";
import { quoted } from "./file-error.js";

/** Each search may read the whole table, so after this many it is read once and kept. */
const MOST_SEARCHES = 10;

type TitleIndex = Map<string, { readonly title: string; readonly key: Json }[]>;

/** Finds the rows that cells name by their titles. */
export class ReferenceNames {
  readonly #table: Table;
  readonly #conventions: Conventions;
  readonly #targets = new Map<FormColumn, Target>();

  constructor(table: Table, conventions: Conventions) {
    this.#table = table;
    this.#conventions = conventions;
  }

  async settle(row: ReadRow): Promise<void> {
    for (const { column, text, naming } of row.named) {
      try {
        setAt(row.plain, column.path, await this.keyFor(column, text, naming));
      } catch (error) {
        if (!(error instanceof InvalidValue)) throw error;
        row.problems.push({ field: column.name, message: `${quoted(text)} ${error.message}` });
      }
    }
  }

  /** Of several rows that fit, the one that the cell holds already is meant. */
  async keyFor(column: FormColumn, text: string, naming: Naming, current?: Json): Promise<Json> {
    const reference = this.#table.model.referenceOf(column) as FormReference;
    const target = this.#targets.get(column) ?? new Target(this.#table, reference);
    this.#targets.set(column, target);
    const { name, label, title } = target.table.definition;
    // A row with no title goes by its model and its key.
    const isLabelled = title.length === 0 && text.startsWith(`${label} `);
    const key = this.#asKey(column, isLabelled ? text.slice(label.length + 1) : text);
    // The row that it refers to may be further down.
    const mayFollow = key !== undefined && name === this.#table.definition.name;
    if (naming === "keyFirst" && key !== undefined) {
      if (mayFollow || column.field.type !== "string" || (await target.has(key))) return key;
    }
    const found = new Set(await target.titled(text.trim()));
    if (key !== undefined && (found.size === 0 || (await target.has(key)))) found.add(key);
    if (current !== undefined && found.has(current)) return current;
    const [only, another] = found;
    if (only === undefined) refuse(`is not the title of any row of ${label}`);
    if (another === undefined) return only;
    const keys = [...found].slice(0, 5).join(", ");
    return refuse(`could be any of ${found.size} rows of ${label} (${keys}): give its key`);
  }

  #asKey(column: FormColumn, text: string): Json | undefined {
    try {
      const key = cellValue(column.field, text, this.#conventions);
      const { problems } = this.#table.model.fromPlain(setAt({}, column.path, key), "update");
      return problems.some(({ field }) => field === column.name) ? undefined : key;
    } catch (error) {
      if (error instanceof InvalidValue) return undefined;
      throw error;
    }
  }
}

/** The rows that one reference can lead to. */
class Target {
  readonly table: Table;
  readonly #to: FormColumn;
  readonly #known = new Map<Json, boolean>();
  readonly #searched = new Map<string, TitleIndex>();
  #whole: TitleIndex | undefined;

  constructor({ dataset }: Table, { model, to }: FormReference) {
    this.table = dataset.table(model);
    this.#to = this.table.model.columnsNamed(to)[0] as FormColumn;
  }

  async has(key: Json): Promise<boolean> {
    const has =
      this.#known.get(key) ??
      (await this.table.among([this.#to], [[this.#to.codec.read(key)]]).count()) > 0;
    this.#known.set(key, has);
    return has;
  }

  /** Letter case counts only where it tells rows apart. */
  async titled(text: string): Promise<Json[]> {
    const rows = (await this.#indexFor(text)).get(text.toLowerCase()) ?? [];
    const exact = rows.filter(({ title }) => title === text);
    return (exact.length > 0 ? exact : rows).map(({ key }) => key);
  }

  async #indexFor(text: string): Promise<TitleIndex> {
    const { model, definition, repository } = this.table;
    const columns = model.columnsNamed(definition.title);
    if (columns.length === 0) return new Map();
    const known = this.#whole ?? this.#searched.get(text);
    if (known) return known;
    // Only these letters have their case ignored by every database.
    const [part] = /[a-z\d]+/i.exec(text) ?? [];
    const areTexts = columns.every(
      ({ field }) => field.type === "string" && !field.scalar && !field.list,
    );
    if (!part || !areTexts || this.#searched.size >= MOST_SEARCHES) {
      return (this.#whole = await this.#read(repository.query()));
    }
    const filters = columns.map((each) => fieldFilter(each, contains(part, { ignoreCase: true })));
    const index = await this.#read(repository.query().where(or(...filters)));
    this.#searched.set(text, index);
    return index;
  }

  async #read(query: AnyQuery): Promise<TitleIndex> {
    const index: TitleIndex = new Map();
    for (const row of await this.table.naming([this.#to], query)) {
      const [key = null] = plainValues(row, [this.#to]);
      if (key === null) continue;
      for (const title of new Set([titleOf(this.table, row), titleOf(this.table, row, Infinity)])) {
        const alike = index.get(title.toLowerCase()) ?? [];
        alike.push({ title, key });
        index.set(title.toLowerCase(), alike);
      }
    }
    return index;
  }
}
