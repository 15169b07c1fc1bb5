// For a database with no RETURNING or ON CONFLICT. A select works out and locks all that the write
// is to do, and its rows then go back as a parameter, so that no expression is evaluated twice.
import type { Scope } from "../session/scope.js";
import type { RawRow } from "../values/codec.js";
import { asJson, bindAll, type Call } from "./bindings.js";
import { CONFLICT_ID } from "./definition.js";
import type { Step } from "./prepare.js";
import type { Outcome } from "./results.js";

const BATCH_ROWS = 1000;
/** Well within the smallest packet that a server is likely to take. */
const BATCH_CHARACTERS = 2 ** 20;

interface Tally {
  count: number;
  readonly returned: RawRow[];
}

/** A step's parameters, with each `limit` and `offset` worked out. */
export async function withCounts(scope: Scope, step: Step, call: Call): Promise<unknown[]> {
  const counts = step.stages?.counts;
  return bindAll(
    step.binders,
    counts ? { ...call, found: await rowsOf(scope, counts, call) } : call,
  );
}

/** Inside a transaction. */
export async function writeInStages(scope: Scope, step: Step, call: Call): Promise<Outcome> {
  const tally: Tally = { count: 0, returned: [] };
  await write(scope, step, call, tally);
  return step.stages!.read ? tally.returned : tally.count;
}

async function write(scope: Scope, step: Step, call: Call, tally: Tally): Promise<void> {
  const { find, read } = step.stages ?? {};
  const found = find ? await rowsOf(scope, find, call) : [[]];
  const isInsert = call.found === undefined && ["insert", "upsert"].includes(step.write!.operation);
  const rows = isInsert ? found : distinctByKey(found, step.model!.key.length);
  const batches = batchesOf(rows, step.singly ? 1 : BATCH_ROWS);
  const readsFirst = step.write!.operation === "delete";

  async function readBack(batch: readonly RawRow[]): Promise<void> {
    if (read) tally.returned.push(...(await rowsOf(scope, read, { ...call, found: batch })));
  }

  // One batch's cascade may take the rows of the next.
  if (readsFirst) for (const batch of batches) await readBack(batch);
  for (const batch of batches) {
    const given = { ...call, found: batch };
    const { changes, insertId } = await scope.describe(
      step.operation,
      await withCounts(scope, step, given),
    );
    if (insertId === CONFLICT_ID) {
      if (!(await insertsAfterAll(scope, step, given, tally))) continue;
    } else if (step.singly) scope.changed({ ...step.operation.write!, count: 1 });
    tally.count += find ? batch.length : changes;
    if (!readsFirst) await readBack(batch);
  }
}

/** The stored row that was met is locked by now. */
async function insertsAfterAll(
  scope: Scope,
  step: Step,
  call: Call,
  tally: Tally,
): Promise<boolean> {
  const { update, match, insist } = step.stages!;
  const before = tally.count;
  if (update) await write(scope, update, call, tally);
  if (tally.count > before || !match || (await rowsOf(scope, match, call)).length > 0) return false;
  await scope.run(insist!.operation, bindAll(insist!.binders, call));
  return true;
}

async function rowsOf(scope: Scope, step: Step, call: Call): Promise<RawRow[]> {
  return scope.rows(step.operation, await withCounts(scope, step, call));
}

/** A join may find a row more than once. */
function distinctByKey(rows: readonly RawRow[], keyLength: number): RawRow[] {
  return [...new Map(rows.map((row) => [asJson([row.slice(0, keyLength)]), row])).values()];
}

function batchesOf(rows: readonly RawRow[], most: number): RawRow[][] {
  const batches: RawRow[][] = [];
  let size = Infinity;
  for (const row of rows) {
    const length = asJson([row]).length;
    if (size + length > BATCH_CHARACTERS || batches.at(-1)!.length === most) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)!.push(row);
    size += length;
  }
  return batches;
}
