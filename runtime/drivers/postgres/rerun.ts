import type { Connection, QueryArrayResult, Submittable } from "pg";
import type { Parser } from "./result-types.js";

export type Outcome = Pick<QueryArrayResult, "rows" | "rowCount">;

/** A statement that one session has prepared. */
export interface Prepared {
  readonly name: string;
  readonly text: string;
  /** Known once it has run: the result's columns that are not left as text. */
  parsed?: readonly { readonly position: number; readonly parse: Parser }[];
  /** The name of its witness, or null for none. Looked into when it is first given an instant. */
  readonly witness?: string | null | undefined;
}

/** Commands that must succeed before a statement runs. */
export interface Prelude {
  readonly commands: readonly string[];
  readonly succeeded: () => void;
  /** Goes back to just after them. */
  readonly undo: string;
}

/** The values as the protocol carries them, or nothing where one needs `pg` to spell it. */
export function asTexts(values: readonly unknown[]): (string | null)[] | undefined {
  const texts: (string | null)[] = [];
  for (const value of values) {
    if (value === null || typeof value === "string") texts.push(value);
    else if (typeof value === "number" || typeof value === "boolean") texts.push(String(value));
    else return undefined;
  }
  return texts;
}

/**
 * Runs a prepared statement again, with its prelude in the same round trip. Unlike `pg`'s own query
 * it does not ask what the columns are: the server refuses to run it once they have changed.
 * `pg` calls the `handle` methods with the server's messages.
 */
export class Rerun implements Submittable {
  // `pg` and the tracers that wrap it read these three, and may replace the callback.
  readonly name: string;
  readonly text: string;
  callback: ((error: Error | null, outcome?: Outcome) => void) | undefined;
  readonly #parsed: NonNullable<Prepared["parsed"]>;
  readonly #witness: Prepared["witness"];
  readonly #values: (string | null)[];
  readonly #prelude: Prelude | undefined;
  readonly #outcome: Outcome = { rows: [], rowCount: null };
  #commandsLeft: number;

  constructor(prepared: Prepared, values: (string | null)[], prelude: Prelude | undefined) {
    this.name = prepared.name;
    this.text = prepared.text;
    this.#parsed = prepared.parsed ?? [];
    this.#witness = prepared.witness;
    this.#values = values;
    this.#prelude = prelude;
    this.#commandsLeft = prelude?.commands.length ?? 0;
  }

  submit(connection: Connection): void {
    // The socket of a Cloudflare Worker has no cork.
    connection.stream.cork?.();
    try {
      for (const text of this.#prelude?.commands ?? []) {
        connection.parse({ name: "", text, types: [] }, true);
        connection.bind({}, true);
        connection.execute(null, true);
      }
      if (this.#witness) connection.describe({ type: "S", name: this.#witness }, true);
      connection.bind({ statement: this.name, values: this.#values }, true);
      connection.execute(null, true);
      // After an error, the server passes over everything up to here.
      connection.sync();
    } finally {
      connection.stream.uncork?.();
    }
  }

  handleRowDescription(): void {}

  handleDataRow({ fields }: { fields: unknown[] }): void {
    for (const { position, parse } of this.#parsed) {
      const text = fields[position];
      if (text !== null) fields[position] = parse(text as string);
    }
    this.#outcome.rows.push(fields);
  }

  /** The text is such as `UPDATE 3`, `INSERT 0 3` or `SHOW`. */
  handleCommandComplete({ text }: { text: string }): void {
    if (this.#commandsLeft > 0) {
      if (--this.#commandsLeft === 0) this.#prelude?.succeeded();
      return;
    }
    const count = Number(text.slice(text.lastIndexOf(" ") + 1));
    if (!Number.isNaN(count)) this.#outcome.rowCount = count;
  }

  handleEmptyQuery(): void {}

  handleError(error: Error): void {
    this.callback?.(error);
  }

  handleReadyForQuery(): void {
    this.callback?.(null, this.#outcome);
  }
}
