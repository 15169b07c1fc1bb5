import type { Model } from "../catalog/model.js";
import { nextTurn } from "../contracts/platform.js";
import { kindOf } from "../values/invalid-value.js";

/** While a batch is on its way, its driver gets a turn after this many rows of the next. */
const ROWS_IN_A_TURN = 250;

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

export interface Batching<Checked> {
  readonly size: number;
  /** Each row is checked as it arrives, since a source may reuse one object for all of them. */
  check(row: unknown): Checked;
  /** Never called before the last call has settled. A failure ends the reading. */
  store(batch: Checked[]): Promise<void>;
  /** The next batch may be checked while the database stores one. */
  readonly mayReadAhead: boolean;
}

export async function storeInBatches<Checked>(
  model: Model,
  source: Rows<unknown>,
  batching: Batching<Checked>,
): Promise<void> {
  const { size, check, store, mayReadAhead } = batching;
  const iterable = typeof source === "object" && source !== null;
  const batch: Checked[] = [];
  // A source that can wait may ask the database, and has to find its earlier rows there.
  if (iterable && Symbol.asyncIterator in source) {
    for await (const row of source)
      if (batch.push(check(row)) === size) await store(batch.splice(0));
  } else if (iterable && Symbol.iterator in source) {
    if (mayReadAhead) return storeWhileReading(source, batching);
    for (const row of source) if (batch.push(check(row)) === size) await store(batch.splice(0));
  } else throw model.invalid([], `rows must be iterable, not ${kindOf(source)}`);
  if (batch.length > 0) await store(batch);
}

async function storeWhileReading<Checked>(
  source: Iterable<unknown>,
  { size, check, store }: Batching<Checked>,
): Promise<void> {
  const batch: Checked[] = [];
  /** It stays here if it fails. */
  let storing: Promise<unknown> | undefined;
  try {
    for (const row of source) {
      const count = batch.push(check(row));
      if (count === size) {
        await storing;
        storing = store(batch.splice(0)).then(() => (storing = undefined));
      }
      if (storing && (count === size || count % ROWS_IN_A_TURN === 0)) {
        await Promise.race([storing, nextTurn()]);
      }
    }
  } finally {
    // Its rows come first, and so its failure goes before that of a later row.
    await storing;
  }
  if (batch.length > 0) await store(batch);
}
