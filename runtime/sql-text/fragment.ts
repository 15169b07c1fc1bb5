// The runtime's own statements are built from these, so that running them loads no query builder.

/** How one database writes what a fragment leaves open. */
export interface Spelling {
  name(name: string): string;
  text(text: string): string;
  /** The placeholder of a statement's nth parameter, counted from 1. */
  parameter(position: number): string;
}

type Part = string | Sql | ((spelling: Spelling) => string) | { readonly value: unknown };

/** A piece of SQL for any database, with its values apart. */
export class Sql {
  readonly #parts: readonly Part[];

  constructor(parts: readonly Part[]) {
    this.#parts = parts;
  }

  get isEmpty(): boolean {
    return this.#parts.every((part) => part === "" || (part instanceof Sql && part.isEmpty));
  }

  /** Each value stands between two of the texts. */
  spell(spelling: Spelling, spelt: SpeltSql = { texts: [""], values: [] }): SpeltSql {
    const { texts, values } = spelt;
    for (const part of this.#parts) {
      if (part instanceof Sql) part.spell(spelling, spelt);
      else if (typeof part === "object") texts[values.push(part.value)] = "";
      else texts[values.length] += typeof part === "string" ? part : part(spelling);
    }
    return spelt;
  }
}

export interface SpeltSql {
  readonly texts: string[];
  readonly values: unknown[];
}

/** Whatever is put in and is not SQL itself becomes a parameter. */
export function sql(texts: readonly string[], ...items: unknown[]): Sql {
  const parts: Part[] = [texts[0]!];
  items.forEach((item, at) =>
    parts.push(item instanceof Sql ? item : { value: item }, texts[at + 1]!),
  );
  return new Sql(parts);
}

sql.raw = (text: string): Sql => new Sql([text]);

sql.id = (...path: string[]): Sql =>
  new Sql([(spelling) => path.map((name) => spelling.name(name)).join(".")]);

sql.lit = (value: string | number): Sql =>
  new Sql([typeof value === "string" ? (spelling) => spelling.text(value) : String(value)]);

sql.join = (items: readonly Sql[], separator = sql.raw(", ")): Sql =>
  new Sql(items.flatMap((item, at) => (at === 0 ? [item] : [separator, item])));
