// No database can check a reference into another, so a write that may break one is checked here.
import type { Catalog } from "../catalog/catalog.js";
import type { Column } from "../catalog/column.js";
import { cached, type Model, type Relation } from "../catalog/model.js";
import { ForeignKeyError } from "../errors.js";
import { keyAt } from "../read/fetch.js";
import { KeyComparison } from "../read/key-comparison.js";
import { keysAcross } from "../read/keys-across.js";
import type { Operation } from "../session/operation.js";
import { subjectOf } from "../session/translate-error.js";
import { sql } from "../sql-text/fragment.js";
import { ALWAYS, Place } from "../statements/condition.js";
import { distinctKeys, spellingOf, type Key } from "../statements/key-identity.js";
import { amongKeys, type KeyColumns } from "../statements/link.js";
import { bind, Bindings, compilePlan, names, shapeOf } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";

/** Runs a statement in the write's transaction. */
export type Read = (operation: Operation, parameters: readonly unknown[]) => Promise<RawRow[]>;

interface Reference {
  readonly child: Model;
  readonly relation: Relation;
}

/** Runs before a write, and gives what to run after it. That throws where the write must be undone. */
export type Check = (read: Read) => Promise<() => Promise<void>>;

export class StoreReferences {
  readonly #catalog: Catalog;
  readonly #references: readonly Reference[];

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.#references = catalog.definitions.flatMap(({ name, storeReferences = [] }) =>
      storeReferences.map((relation) => {
        const child = catalog.model(name);
        return { child, relation: child.relation(relation)! };
      }),
    );
  }

  checksFor(operation: Operation, parameters: readonly unknown[]): Check[] {
    const model = operation.write && this.#catalog.modelOfTable(operation.write.table);
    if (!model) return [];
    return this.#references.flatMap((reference) => [
      ...(reference.child === model ? childChecks(reference, operation, parameters) : []),
      ...(this.#mayOrphan(reference, model, operation)
        ? [noNewOrphans(reference, () => stillReferredTo(model, reference))]
        : []),
    ]);
  }

  #mayOrphan({ relation }: Reference, model: Model, { write, assigns }: Operation): boolean {
    if (write?.operation === "insert") return false;
    const keepsKeys = (columns: readonly string[]): boolean =>
      assigns !== undefined &&
      model
        .columnsOf(columns)
        .every((each) => !assigns.columns.includes(each) && each.definition.generated !== "always");
    const referenced = relation.to.map(({ sqlName }) => sqlName);
    if (relation.target === model && !keepsKeys(referenced)) return true;
    // The parent may also go, or change its key, at the end of a cascade within its own store.
    const reached = new Set([relation.target]);
    for (const { definition } of reached) {
      for (const key of definition.foreignKeys ?? []) {
        if (!key.onDelete && !key.onUpdate) continue;
        if (key.model === model.name && !keepsKeys(key.references)) return true;
        reached.add(this.#catalog.model(key.model));
      }
    }
    return false;
  }
}

function childChecks(
  reference: Reference,
  { write, assigns }: Operation,
  parameters: readonly unknown[],
): Check[] {
  const { from } = reference.relation;
  const failure = (): Error => missingParent(reference);
  if (write?.operation === "delete") return [];
  const positions = from.map((column) => assigns?.columns.indexOf(column) ?? -1);
  if (!assigns || positions.includes(-1)) {
    const mayChange = (column: Column, at: number): boolean =>
      positions[at] !== -1 || column.definition.generated !== undefined;
    return !assigns || from.some(mayChange) ? [noNewOrphans(reference, failure)] : [];
  }
  const written = Array.from({ length: assigns.rows }, (_, row) =>
    positions.map((position) => parameters[row * assigns.columns.length + position]),
  ).filter((key) => !key.includes(null));
  // A spelling that only the parent's store takes for its key would be lost to the parent's includes.
  const judges = from.some(({ definition }) => !definition.nocase)
    ? [{ model: reference.child, columns: from }]
    : [];
  const verify = async (read: Read): Promise<void> => {
    const missing = await withoutParent(read, reference, written, judges);
    if (missing.length === 0) return;
    // The row may have been ignored, or the update may have matched none.
    const stored = await storedKeys(read, reference.child, from, missing);
    if (stored.length > 0 && (await withoutParent(read, reference, stored, judges)).length > 0) {
      throw failure();
    }
  };
  return written.length > 0 ? [async (read) => () => verify(read)] : [];
}

/** Where the keys are not known. Orphans that were there already, as after an edit, block nothing. */
function noNewOrphans(reference: Reference, failure: () => Error): Check {
  const { child, relation } = reference;
  return async (read) => {
    const orphans = async (): Promise<Key[]> =>
      withoutParent(read, reference, await storedKeys(read, child, relation.from));
    const before = await orphans();
    return async () => {
      const [now, earlier] = [await orphans(), before].map((keys) =>
        keysAcross(child, relation, keys),
      );
      if ((await except(read, relation, now!, earlier!)).includes(true)) throw failure();
    };
  };
}

/** Those of the child's keys that no parent has. `judges` must hold them equal too. */
async function withoutParent(
  read: Read,
  { child, relation }: Reference,
  keys: readonly Key[],
  judges: readonly KeyColumns[] = [],
): Promise<Key[]> {
  if (keys.length === 0) return [];
  const { target, to } = relation;
  const wanted = keysAcross(child, relation, keys);
  const stored = await storedKeys(read, target, to, wanted);
  const missing = await except(read, relation, wanted, stored, judges);
  return keys.filter((_, at) => missing[at]);
}

/** For each of the parent's `keys`, whether it equals none of `others`. */
async function except(
  read: Read,
  { target, to }: Relation,
  keys: readonly Key[],
  others: readonly Key[],
  judges: readonly KeyColumns[] = [],
): Promise<boolean[]> {
  const absent = (all: readonly Key[]): boolean[] => {
    const known = new Set(all.slice(keys.length).map((key) => spellingOf(key!)));
    return all.slice(0, keys.length).map((key) => !known.has(spellingOf(key!)));
  };
  const spelt = [...keys, ...others];
  const bySpelling = absent(spelt);
  if (others.length === 0 || !bySpelling.includes(true)) return bySpelling;
  let joint: Key[] = spelt.map(() => []);
  for (const judge of [{ model: target, columns: to }, ...judges]) {
    const comparison = new KeyComparison({ rows: read }, judge);
    comparison.recheck();
    const equal = await comparison.canonical(spelt);
    joint = joint.map((parts, at) => [...parts!, ...equal[at]!]);
  }
  return absent(joint);
}

/** Soft-deleted rows count, as they do for a foreign key. */
async function storedKeys(
  read: Read,
  model: Model,
  columns: readonly Column[],
  among?: readonly Key[],
): Promise<Key[]> {
  const bindings = new Bindings();
  const condition = among ? amongKeys({ model, columns }, among, bindings) : ALWAYS;
  const plan = cached(model, `keys${shapeOf(columns)}|${condition.shape}`, () => {
    const place = Place.of(model);
    // DISTINCT would hide a spelling that the other store's collation tells apart.
    const hasText = columns.some(({ definition }) => definition.type === "string");
    const statement = sql`select ${sql.raw(hasText ? "" : "distinct ")}${names(columns)} from ${sql.id(model.table)} where ${condition.build(place)}`;
    return compilePlan(model.dialect, statement, { reads: place.reads, returns: columns });
  });
  const positions = columns.map((_, at) => at);
  const raws = await read(plan, bind(plan, bindings.values));
  return distinctKeys(raws.map((raw) => keyAt(raw, columns, positions)));
}

function missingParent({ child, relation }: Reference): Error {
  const fields = relation.from.map(({ name }) => name);
  return new ForeignKeyError(
    `${subjectOf(child.name, fields)} refers to a ${relation.target.name} that does not exist.`,
    { model: child.name, fields },
  );
}

function stillReferredTo(model: Model, { child, relation }: Reference): Error {
  return new ForeignKeyError(
    `This would take away a ${relation.target.name} that a ${child.name} in another store refers to.`,
    { model: model.name },
  );
}
