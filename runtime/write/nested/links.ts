// What changes rows that are stored already, or the links to them.
import type { Column } from "../../catalog/column.js";
import type { Relation } from "../../catalog/model.js";
import { exists } from "../../read/aggregate.js";
import type { Scope } from "../../session/scope.js";
import { spellingOf } from "../../statements/key-identity.js";
import { soughtColumns } from "../../statements/link.js";
import { not } from "../../statements/operators.js";
import { Selection } from "../../statements/selection.js";
import type { QueryState } from "../../statements/state.js";
import { deleteRows, hardDeleteRows } from "../delete.js";
import type { FieldChange } from "../field-change.js";
import { readPatch, updateMatching, updateRows } from "../update.js";
import { pairedWith, type Ends } from "./pairing.js";
import type { Path } from "./path.js";
import { cannotUnlink } from "./read-requests.js";
import {
  among,
  findNamed,
  groupBy,
  objectOf,
  referredBy,
  rowsOf,
  select,
  spell,
  storedAs,
  type Stored,
} from "./stored.js";
import { optionalColumns, type Write } from "./tree.js";

/** A row that is to be linked to another. */
export interface Pair {
  readonly parent: Stored;
  readonly target: Stored;
  readonly path: Path;
}

interface Move {
  readonly key: readonly unknown[];
  readonly reference: readonly unknown[];
  /** The spelling of `reference`. */
  readonly wanted: unknown;
  readonly hasParent: boolean;
}

/** What must be known of a related row to link it or to unlink it. */
export function linkColumns({ kind, target, to, through }: Relation): readonly Column[] {
  return through || kind === "reference" ? to : [...target.key, ...to];
}

/** The rows that hold the links of `parent`: join rows, or the related rows themselves. */
async function linksOf(
  scope: Scope,
  relation: Relation,
  parent: Stored,
  filter: unknown,
): Promise<QueryState> {
  const end = relation.kind === "reference" ? "referenced" : "referring";
  const linked = await pairedWith(scope, nearEnds(relation), end, [relation.from.map(parent)]);
  return rowsOf(scope, soughtColumns(relation).model, linked, filter);
}

/** The foreign key of a relation's first step. */
function nearEnds(relation: Relation): Ends {
  const own = { model: relation.source, columns: relation.from };
  const other = soughtColumns(relation);
  return relation.kind === "reference"
    ? { referenced: other, referring: own }
    : { referenced: own, referring: other };
}

/** For many-to-many: the foreign key from the join rows to the related ones. */
function farEnds({ target, to, through }: Relation): Ends {
  return {
    referenced: { model: target, columns: to },
    referring: { model: through!.model, columns: through!.to },
  };
}

/** A filter on what `linksOf` gives. */
async function leadingTo(
  scope: Scope,
  relation: Relation,
  rows: readonly Stored[],
): Promise<unknown> {
  const { through, target, to } = relation;
  const tuples = rows.map((row) => (through ? to : target.key).map(row));
  return through
    ? pairedWith(scope, farEnds(relation), "referring", tuples)
    : among(target.key, tuples);
}

async function removeLinks(
  scope: Scope,
  { relation, path }: Write,
  parent: Stored,
  filter: unknown,
): Promise<void> {
  const links = await linksOf(scope, relation, parent, filter);
  const columns = optionalColumns(relation);
  if (relation.through) await deleteRows(links, "any");
  else if (columns.length > 0) await updateRows(links, emptied(columns), "any");
  else if (await exists(links)) throw path.invalid(cannotUnlink(relation));
}

export function emptied(columns: readonly Column[]): object {
  return objectOf(
    columns,
    columns.map(() => null),
  );
}

export async function unlinkOthers(
  scope: Scope,
  write: Write,
  parent: Stored,
  kept: readonly Stored[],
): Promise<void> {
  return removeLinks(scope, write, parent, not(await leadingTo(scope, write.relation, kept)));
}

/** For `unlink`, `updateLinked` and `deleteLinked`. A row that is not linked is left alone. */
export async function changeLinked(scope: Scope, write: Write, parent: Stored): Promise<void> {
  const { kind, relation, items, path, filter, patch } = write;
  const { target, through, to } = relation;
  if (kind === "unlink") {
    if (relation.kind !== "many") return removeLinks(scope, write, parent, {});
    const names = items.map(({ named }) => named!);
    const found = await findNamed(scope, target, names, linkColumns(relation));
    const rows = found.filter((row) => row !== undefined);
    return removeLinks(scope, write, parent, await leadingTo(scope, relation, rows));
  }
  try {
    if (new Selection(rowsOf(scope, target, filter)).allSkipped) {
      const problem = `has a filter that is all skipped, so ${kind}() could change any linked row`;
      throw target.invalid([], `${problem}. To mean that, give it {}`);
    }
    let linked = await linksOf(scope, relation, parent, through ? {} : filter);
    if (through) {
      const keys = (await select(linked, through.to)).map((raw) => through.to.map(storedAs(raw)));
      linked = rowsOf(
        scope,
        target,
        await pairedWith(scope, farEnds(relation), "referenced", keys),
        filter,
      );
    }
    if (kind === "updateLinked") return void (await updateRows(linked, patch, "any"));
    // A soft-deleted row keeps its links, to have them again when it is restored.
    if (through && !target.softDelete) {
      const doomed = (await select(linked, to)).map(storedAs);
      const links = await linksOf(
        scope,
        relation,
        parent,
        await leadingTo(scope, relation, doomed),
      );
      await hardDeleteRows({ ...links, visibility: "all" }, "any");
      // The filter may have asked about those links.
      const keys = doomed.map((row) => to.map(row));
      linked = rowsOf(scope, target, among(to, keys));
    }
    await deleteRows(linked, "any");
  } catch (error) {
    throw path.locate(error);
  }
}

/** Points the related rows' own references at their parents. */
export async function attach(
  scope: Scope,
  relation: Relation,
  pairs: readonly Pair[],
): Promise<void> {
  const { target: model, from, to } = relation;
  const parents = new Map<unknown, unknown>();
  const moves: Move[] = [];
  for (const { parent, target, path } of pairs) {
    const [key, reference] = [model.key.map(target), referredBy(parent, from, path)];
    const [row, wanted] = [spell(model.key, key), spell(to, reference)];
    if (parents.has(row) && parents.get(row) !== wanted) {
      throw path.invalid(`names a ${model.name} that this call links to another row`);
    }
    parents.set(row, wanted);
    const held = to.map(target);
    if (spell(to, held) === wanted) continue;
    moves.push({ key, reference, wanted, hasParent: !held.includes(null) });
  }
  const groups = groupBy(moves, ({ wanted }) => wanted);
  if (groups.length > 1 && !to.some((column) => model.key.includes(column))) {
    return moveToNewParents(scope, relation, moves);
  }
  for (const group of groups) {
    const keys = group.map(({ key }) => key);
    const { reference } = group[0]!;
    const filters = [among(model.key, keys)];
    // A row may be linked already, in another spelling.
    if (group.some(({ hasParent }) => hasParent)) {
      filters.push(not(await pairedWith(scope, nearEnds(relation), "referring", [reference])));
    }
    await updateRows(rowsOf(scope, model, ...filters), objectOf(to, reference), "any");
  }
}

/** One update gives each row a parent of its own. Only new parents come several at a time. */
async function moveToNewParents(
  scope: Scope,
  { target: model, to }: Relation,
  moves: readonly Move[],
): Promise<void> {
  const byKey = new Map(moves.map(({ key, reference }) => [spell(model.key, key), reference]));
  const changes = to.map((column, at): FieldChange => ({
    column,
    addend: undefined,
    isFresh: true,
    apply: (_, key) => column.operand(byKey.get(spellingOf(key))![at]),
  }));
  const keys = moves.map(({ key }) => key);
  const patch = { ...readPatch(model, {}), changes, isEmpty: false };
  await updateMatching(rowsOf(scope, model, among(model.key, keys)), patch, "any", []);
}

/** Gives the join rows that were there already the fields that the operator has for them. */
export async function updateJoins(
  scope: Scope,
  { relation, path, patch }: Write,
  parent: Stored,
  targets: readonly Stored[],
): Promise<void> {
  try {
    await updateRows(
      await linksOf(scope, relation, parent, await leadingTo(scope, relation, targets)),
      patch,
      "any",
    );
  } catch (error) {
    throw path.at("through").locate(error);
  }
}
