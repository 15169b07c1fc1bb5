import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { nextTurn } from "../contracts/platform.js";
import type { EncryptedField } from "../encryption/cipher.js";
import { EncryptionError, messageOf, QueryError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { compilePlan, names } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";

const DEFAULT_BATCH = 500;
/** Each value takes two parameters of its statement. */
const LARGEST_BATCH = 5000;

export interface RotationOptions {
  /** Values in each statement, which is a commit by itself. The default is 500. */
  readonly batchSize?: number;
  /** Called after each batch, with the field's count so far. */
  readonly onProgress?: (progress: Omit<RotatedField, "remaining">) => unknown;
  /** Stops after the batch under way. A later call goes on from there. */
  readonly signal?: AbortSignal;
}

export interface RotatedField {
  readonly model: string;
  readonly field: string;
  readonly rotated: number;
  /** Values that a program which still has an old key as its current one wrote meanwhile. */
  readonly remaining: number;
}

export interface Rotation {
  readonly rotated: number;
  /** An old key is safe to drop once this is 0 and no program has it as its current one. */
  readonly remaining: number;
  readonly fields: readonly RotatedField[];
}

/** Each value names its key, so the data itself says what is left to do after an interruption. */
export async function rotateKeys(
  scope: Scope,
  models: readonly Model[],
  options: RotationOptions = {},
): Promise<Rotation> {
  const { batchSize = DEFAULT_BATCH } = options;
  if (!Number.isInteger(batchSize) || batchSize < 1 || batchSize > LARGEST_BATCH) {
    throw new QueryError(`batchSize must be a whole number from 1 to ${LARGEST_BATCH}.`);
  }
  const rotations = models.flatMap((model) =>
    model.columns
      .filter(({ definition }) => definition.encrypted !== undefined)
      .map((column) => new FieldRotation(scope, model, column)),
  );
  const fields: RotatedField[] = [];
  for (const rotation of rotations) fields.push(await rotation.run({ ...options, batchSize }));
  const total = (part: "rotated" | "remaining"): number =>
    fields.reduce((sum, field) => sum + field[part], 0);

  // Only now, so that one damaged value does not keep the rest under an old key.
  const failures = rotations.flatMap((rotation) => rotation.failure ?? []);
  if (failures[0]) {
    const message = failures.map(messageOf).join("\n");
    throw new EncryptionError(
      `${message}\nOther values rotated: ${total("rotated")}.`,
      failures[0],
    );
  }
  return { rotated: total("rotated"), remaining: total("remaining"), fields };
}

/** It goes around the repositories, which would hide deleted rows and stamp the others. */
class FieldRotation {
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #column: Column;
  readonly #field: EncryptedField;
  readonly #outdated: Sql;
  #unreadable: { count: number; readonly first: string } | undefined;

  constructor(scope: Scope, model: Model, column: Column) {
    this.#scope = scope;
    this.#model = model;
    this.#column = column;
    this.#field = { label: column.definition.encrypted!, model: model.name, field: column.name };
    const prefix = model.catalog.cipher!.currentPrefix(this.#field);
    this.#outdated = sql`from ${sql.id(model.table)}
      where substr(${names([column])}, 1, ${sql.lit(prefix.length)}) <> ${prefix}`;
  }

  get failure(): EncryptionError | undefined {
    if (!this.#unreadable) return undefined;
    const { count, first } = this.#unreadable;
    const { model, field } = this.#field;
    const message = `${first} Values of this field left as they were: ${count}.`;
    return new EncryptionError(message, { model, fields: [field] });
  }

  async run({ batchSize, onProgress, signal }: RotationOptions): Promise<RotatedField> {
    const { dialect, key, table } = this.#model;
    const { model, field } = this.#field;
    const returns = [this.#column, ...key];
    const statement = sql`select ${names(returns)} ${this.#outdated}`;
    const select = compilePlan(dialect, statement, { reads: [table], returns });
    let rotated = 0;
    for await (const rows of this.#scope.batches(select, select.parameters, batchSize)) {
      signal?.throwIfAborted();
      rotated += await this.#replace(rows);
      await onProgress?.({ model, field, rotated });
      // SQLite answers at once, so nothing else in the program would get to run.
      await nextTurn();
    }
    const count = compilePlan(dialect, sql`select count(*) ${this.#outdated}`, { reads: [table] });
    const [row] = await this.#scope.rows(count, count.parameters);
    return { model, field, rotated, remaining: Number(row?.[0]) };
  }

  /** A row is matched by its old ciphertext, which no write repeats, so a newer value stays. */
  async #replace(batch: readonly RawRow[]): Promise<number> {
    const { dialect, key, table } = this.#model;
    const rows: RawRow[] = [];
    const cases: Sql[] = [];
    for (const row of batch) {
      const fresh = this.#reencrypt(row);
      if (fresh === undefined) continue;
      rows.push(row);
      cases.push(sql`when ${row[0]} then ${fresh}`);
    }
    if (rows.length === 0) return 0;
    const target = names([this.#column]);
    const ciphertexts = rows.map(([stored]) => stored);
    const text = { type: "string" } as const;
    const conditions = [
      dialect.inList(target, sql`${dialect.packList(ciphertexts, text)}`, text),
      // These only let the database find the rows by its index.
      ...key.map((column, at) => {
        const values = rows.map((row) => column.rebind(row[at + 1]));
        const packed = sql`${dialect.packList(values, column.definition)}`;
        return dialect.inList(names([column]), packed, column.definition);
      }),
    ];
    const statement = sql`update ${sql.id(table)}
      set ${target} = case ${target} ${sql.join(cases, sql` `)} else ${target} end
      where ${sql.join(conditions, sql` and `)}`;
    const write = { table, operation: "update" } as const;
    const update = compilePlan(dialect, statement, { reads: [], write });
    return this.#scope.run(update, update.parameters);
  }

  #reencrypt([stored, ...key]: RawRow): string | undefined {
    const cipher = this.#model.catalog.cipher!;
    try {
      return cipher.encrypt(cipher.decrypt(String(stored), this.#field), this.#field);
    } catch (error) {
      const place = key.length > 0 ? ` The first such row has the key ${key.join(", ")}.` : "";
      (this.#unreadable ??= { count: 0, first: messageOf(error) + place }).count++;
      return undefined;
    }
  }
}
