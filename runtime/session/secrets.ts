// Keeps the values of `@secret` fields out of the log and out of errors.
import type { Statement } from "../contracts/connection.js";
import type { ModelDescription } from "../definitions/definition.js";
import type { Operation } from "./operation.js";

const MASK = "[secret]";

/** Where databases quote a value in a message: in single quotes on MySQL, and else in double. */
const QUOTED_VALUES = [
  /(?<=\b(?:entry|value:?|record|string:?) )'.*'(?= for | is |,|$)/gis,
  /(?<=: |\bvalue )".*"/gs,
];

/** The members of a driver's error that repeat whole rows, keys or statements. */
const ECHOES = ["detail", "where", "sql"];

type Sent = Statement & Pick<Operation, "subjects" | "assigns" | "hasSecrets">;

export interface SecretField {
  readonly model: string;
  readonly field: string;
  readonly table: string;
  readonly column: string;
}

export function secretsOf(models: readonly ModelDescription[]): Secrets {
  return new Secrets(
    models.flatMap(({ name: model, table, fields }) =>
      Object.entries(fields).flatMap(([field, definition]) =>
        "secret" in definition && definition.secret
          ? { model, field, table, column: definition.column }
          : [],
      ),
    ),
  );
}

/** Goes by a statement's text, so that it serves for handwritten SQL too. */
export class Secrets {
  readonly #fields: readonly SecretField[];
  readonly #tables: readonly { table: RegExp; column: RegExp; name: string }[];

  constructor(fields: readonly SecretField[]) {
    this.#fields = fields;
    this.#tables = fields.map(({ table, column }) => ({
      name: table,
      table: word(table),
      column: word(column),
    }));
  }

  has(model: string | undefined, field: string | undefined): boolean {
    return this.#fields.some((each) => each.model === model && each.field === field);
  }

  /** Whether a secret may be among the statement's values, or in the database's account of it. */
  areIn({ sql, writes, write, hasSecrets }: Sent): boolean {
    if (hasSecrets) return true;
    return this.#tables.some(
      ({ name, table, column }) =>
        write?.table === name || (table.test(sql) && (writes || column.test(sql))),
    );
  }

  /** Where a statement may have a secret, only the values known to be other fields' are shown. */
  shownParameters(statement: Sent, parameters: readonly unknown[]): unknown[] {
    if (!this.areIn(statement)) return [...parameters];
    const { subjects, assigns: { columns = [], rows = 0 } = {} } = statement;
    return parameters.map((value, at) => {
      const assigned = at < columns.length * rows ? columns[at % columns.length] : undefined;
      const column = subjects?.[at] ?? assigned;
      return column && !column.definition.secret ? value : MASK;
    });
  }
}

function word(name: string): RegExp {
  // A quote in a name is doubled in SQL, so any run of signs stands for any other.
  const pattern = name.replace(/\W+/g, "\\W+");
  return new RegExp(`(?<!\\w)${pattern}(?!\\w)`, "i");
}

export function withoutValues(message: string): string {
  return QUOTED_VALUES.reduce((text, pattern) => text.replace(pattern, MASK), message);
}

/** Changes a driver's error in place, since it is printed with ours as its `cause`. */
export function removeValues(error: unknown): void {
  if (!(error instanceof Error)) return;
  const { message, stack } = error;
  const shown = withoutValues(message);
  for (const [name, value] of Object.entries(error)) {
    if (value === message) Reflect.set(error, name, shown);
    else if (typeof value === "string" && ECHOES.includes(name)) Reflect.set(error, name, MASK);
  }
  error.message = shown;
  if (stack !== undefined) error.stack = stack.replace(message, () => shown);
}
