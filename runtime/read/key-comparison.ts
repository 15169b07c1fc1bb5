import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Comparison, Description } from "../contracts/comparison.js";
import type { Reader } from "../session/operation.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import type { Key } from "../statements/key-identity.js";
import type { Conversions, KeyColumns, Question } from "../statements/link.js";
import { compilePlan } from "../statements/plan.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";

const descriptions = new WeakMap<Column, Description>();

function learn(column: Column, answer: unknown): void {
  if (typeof answer === "string") descriptions.set(column, JSON.parse(answer) as Description);
}

/** Which keys are equal: those that the `referenced` columns hold equal, as for a foreign key. */
export class KeyComparison {
  readonly #reader: Reader;
  readonly #referenced: KeyColumns;
  readonly #referring: KeyColumns;

  constructor(reader: Reader, referenced: KeyColumns, referring = referenced) {
    const isNear = referring.model.definition.store === referenced.model.definition.store;
    this.#reader = reader;
    this.#referenced = referenced;
    this.#referring = isNear ? referring : referenced;
  }

  /** False where the columns' types say that equal keys are spelt alike. */
  get isInDoubt(): boolean {
    return this.#referenced.columns.some((column) => this.#hasSpellings(column));
  }

  /** Whether a search for `keys` must wait for `conversions`. */
  needsConversions({ columns }: KeyColumns, keys: readonly Key[], groups = false): boolean {
    const { comparison } = this.#referenced.model.dialect;
    if (!comparison.mayConvert || this.#referring === this.#referenced) return false;
    return columns.some(
      (column, at) =>
        this.#hasSpellings(column) &&
        keys.some((key) => key && comparison.mayConvert?.(key[at], column.definition, groups)),
    );
  }

  /** What is still to be learnt, for a statement on `model` to ask in passing. */
  questions(model: Model): Question[] {
    const ends = new Set([this.#referenced, this.#referring]);
    return [...ends]
      .filter((end) => end.model.definition.store === model.definition.store)
      .flatMap(({ model: { dialect, table }, columns }) =>
        columns
          .filter((column) => this.#hasSpellings(column) && !descriptions.has(column))
          .map((column) => ({
            shape: JSON.stringify([table, column.index]),
            build: () => sql`(${dialect.comparison.describe(table, column.sqlName)})`,
            hear: (answer: unknown) => learn(column, answer),
          })),
      );
  }

  async conversions(): Promise<Conversions> {
    return (await this.#comparisons()).map(({ conversion }) => conversion);
  }

  /**
   * Gives the keys back, respelt so that just the equal ones are spelt alike, and so that any two
   * sort the same way in every call. Keys of the referring columns must have been converted.
   */
  async canonical(keys: readonly Key[]): Promise<readonly Key[]> {
    let result = keys;
    for (const [at, comparison] of (await this.#comparisons()).entries()) {
      if (!comparison.ranks) continue;
      const values = [...new Set(keys.flatMap((key) => (key ? [key[at]] : [])))];
      if (values.length < 2) continue;
      const raws = await ask(this.#reader, this.#referenced.model, comparison.ranks(values));
      const ranks = new Map(values.map((value, place) => [value, Number(raws[place]?.[0])]));
      result = result.map((key) => key?.with(at, ranks.get(key[at])));
    }
    return result;
  }

  /** For when rows suggest other spellings: a migration may have brought them in since it asked. */
  recheck(): void {
    const { model, columns } = this.#referenced;
    const allowsSpellings = columns.some((column, at) => {
      const [referenced, referring] = [column, this.#referring.columns[at] as Column].map((each) =>
        descriptions.get(each),
      );
      const known =
        referenced && referring && model.dialect.comparison.between(referenced, referring);
      return known && (known.ranks ?? known.conversion) !== undefined;
    });
    if (allowsSpellings) return;
    for (const column of [...columns, ...this.#referring.columns]) descriptions.delete(column);
  }

  #hasSpellings({ definition: { type, list } }: Column): boolean {
    return !list && this.#referenced.model.dialect.comparison.types.includes(type);
  }

  async #comparisons(): Promise<Comparison[]> {
    const { model, columns } = this.#referenced;
    const comparisons: Comparison[] = [];
    for (const [at, column] of columns.entries()) {
      const referenced = this.#hasSpellings(column) && (await this.#describe(this.#referenced, at));
      const referring = referenced && (await this.#describe(this.#referring, at));
      comparisons.push(referring ? model.dialect.comparison.between(referenced, referring) : {});
    }
    return comparisons;
  }

  #describe({ model, columns }: KeyColumns, at: number): Promise<Description | undefined> {
    return describe(this.#reader, model, columns[at] as Column);
  }
}

/** Absent where ORDER BY follows `<`. A column of a type that is only read as text has no length. */
export async function sortingOf(
  reader: Reader,
  model: Model,
  column: Column,
): Promise<"apart" | "none" | undefined> {
  const { comparison } = model.dialect;
  const { definition } = column;
  if (!comparison.sorting || definition.type !== "string" || definition.length) return undefined;
  const description = await describe(reader, model, column);
  return description && comparison.sorting(description);
}

async function describe(
  reader: Reader,
  model: Model,
  column: Column,
): Promise<Description | undefined> {
  if (!descriptions.has(column)) {
    const question = model.dialect.comparison.describe(model.table, column.sqlName);
    const [answer] = await ask(reader, model, question);
    learn(column, answer?.[0]);
  }
  return descriptions.get(column);
}

function ask(reader: Reader, { dialect }: Model, question: Sql): MaybePromise<RawRow[]> {
  const plan = compilePlan(dialect, question, { reads: [] });
  return reader.rows(plan, plan.parameters);
}

/** Keys of referring columns, as the referenced columns would hold them. */
export function converted(keys: readonly Key[], conversions: Conversions): readonly Key[] {
  if (!conversions.some(Boolean)) return keys;
  return keys.map((key) => key?.map((part, at) => conversions[at]?.value(part) ?? part));
}
