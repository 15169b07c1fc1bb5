import { check } from "../check/index.js";
import type { Dialects } from "../contracts/dialect.js";
import type { Diagnostic } from "../diagnostics/index.js";
import type { Schema } from "../schema/index.js";
import type { Difference } from "../verify/index.js";
import type { Constraint, Draft, DraftModel } from "./draft.js";
import { Retreats } from "./retreat.js";
import type { Piece, Writer } from "./write/pieces.js";
import { schemaPieces } from "./write/schema.js";

export interface Written {
  /** Not yet formatted. */
  readonly text: string;
  readonly schema: Schema;
}

interface Attempt extends Written {
  readonly pieces: readonly Piece[];
  readonly errors: readonly Diagnostic[];
}

/**
 * Writes a draft, and has each part that fails fall back, until the checker accepts it all and
 * `compare` finds no difference that another spelling could mend. So a guess costs nothing: it is
 * kept only where it is right.
 */
export async function settle(
  draft: Draft,
  dialects: Dialects,
  compare: (schema: Schema) => Promise<readonly Difference[]> = async () => [],
): Promise<Written> {
  const retreats = new Retreats(draft);
  // Meanwhile every constraint has a name, by which a difference is traced back to it.
  const names = new Map(
    draft.models
      .flatMap(constraintsOf)
      .map((item, place) => [item, item.name ?? `unnamed_constraint_${place}`]),
  );
  const writer: Writer = { draft, retreats, nameOf: (constraint) => names.get(constraint) };
  for (;;) {
    const attempt = write(writer, dialects);
    if (attempt.errors.length > 0) {
      retreatFromErrors(attempt);
      continue;
    }
    const differences = await compare(attempt.schema);
    const mended = differences.filter((difference) => retreatFromDifference(difference, writer));
    if (mended.length === 0) return withFewestNames(draft, retreats, dialects);
  }
}

function constraintsOf({ key, indexes, checks, references }: DraftModel): Constraint[] {
  return [
    ...(key ? [key] : []),
    ...indexes,
    ...checks,
    ...references.filter(({ enforced }) => enforced),
  ];
}

function write(writer: Writer, dialects: Dialects): Attempt {
  const pieces = schemaPieces(writer);
  const text = pieces.map((piece) => `${piece.text}\n`).join("");
  const { schema, diagnostics } = check([{ path: "schema.dsm", text }], dialects);
  return {
    pieces,
    text,
    schema,
    errors: diagnostics.filter(({ severity }) => severity === "error"),
  };
}

function retreatFromErrors({ pieces, errors }: Attempt): void {
  const faults = new Map<Piece, string>();
  let end = 0;
  for (const piece of pieces) {
    const start = end;
    end += piece.text.length + 1;
    const error = errors.find(({ location }) => location.start >= start && location.start < end);
    if (error) faults.set(piece, error.message);
  }
  // A declaration's own errors may only follow from those of its parts.
  const isPartial = [...faults.keys()].some(({ retreat }) => retreat);
  const steps = new Map(
    [...faults].map(([piece, reason]) => [isPartial ? piece.retreat : piece.lastResort, reason]),
  );
  steps.delete(undefined);
  if (steps.size === 0) throw new Error(`The schema cannot be written: ${errors[0]?.message}`);
  for (const [step, reason] of steps) step?.(reason);
}

/** False where there is nothing else to try. */
function retreatFromDifference(
  difference: Difference,
  { draft, retreats, nameOf }: Writer,
): boolean {
  const { kind, name, table = name } = difference;
  const reason = "the schema cannot describe it exactly";
  const model = draft.models.find((each) => each.table === table);
  const named = <T extends Constraint>(items: readonly T[] = []): T | undefined =>
    items.find((item) => nameOf(item) === name);
  const view = kind === "view" && draft.views.find((each) => each.table === name);
  const index = kind === "index" && named(model?.indexes);
  const condition = kind === "check" && named(model?.checks);
  const reference = kind === "foreign key" && named(model?.references);
  const field = kind === "column" && model?.fields.find(({ column }) => column === name);

  if (view) retreats.view(view, reason);
  else if (!model) return false;
  else if (index) retreats.index(model, index, reason);
  else if (condition) retreats.check(model, condition, reason);
  else if (reference) retreats.reference(model, reference, reason);
  else if (field && field.defaults.length > 1) retreats.default(model, field, reason);
  else if (field && field.computed.length > 1) retreats.computed(model, field, reason);
  else return false;
  return true;
}

/** Leaves out each constraint's name that the checker would derive anyway. */
function withFewestNames(draft: Draft, retreats: Retreats, dialects: Dialects): Written {
  const mayBeDerived = ({ table }: DraftModel, { name, fields }: Constraint): boolean =>
    name === `${table}_pkey` || name?.startsWith(`${table}_${fields[0]?.column ?? ""}`) === true;
  const omitted = new Set(
    draft.models.flatMap((model) =>
      constraintsOf(model).filter((item) => mayBeDerived(model, item)),
    ),
  );
  for (;;) {
    const nameOf = (item: Constraint): string | undefined =>
      omitted.has(item) ? undefined : item.name;
    const { text, schema, errors } = write({ draft, retreats, nameOf }, dialects);
    if (errors[0]) throw new Error(`The schema cannot be written: ${errors[0].message}`);
    const lost = draft.models.flatMap((model) => {
      const { key, indexes, checks, foreignKeys } = schema.models.get(model.name)!;
      const present = [key, ...indexes, ...checks, ...foreignKeys].map((item) => item?.name);
      return constraintsOf(model).filter(
        (item) => omitted.has(item) && !present.includes(item.name),
      );
    });
    if (lost.length === 0) return { text, schema };
    for (const item of lost) omitted.delete(item);
  }
}
