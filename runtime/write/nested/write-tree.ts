// Writes a tree level by level, so that all rows in the same place of it share their statements.
import type { Column } from "../../catalog/column.js";
import type { Model, Relation } from "../../catalog/model.js";
import { UniqueError } from "../../errors.js";
import type { Scope } from "../../session/scope.js";
import { compareKeys, spellingOf } from "../../statements/key-identity.js";
import { shapeOf } from "../../statements/plan.js";
import type { RawRow } from "../../values/codec.js";
import { draftOf, fill, referenceTo, type Draft } from "./draft.js";
import { attach, changeLinked, linkColumns, unlinkOthers, updateJoins } from "./links.js";
import type { Path } from "./path.js";
import { storeRows } from "./store.js";
import {
  explainClash,
  findNamed,
  groupBy,
  lookUp,
  notFound,
  storedAs,
  vetNames,
  type Stored,
} from "./stored.js";
import { isReference, optionalColumns, type Item, type Write } from "./tree.js";

/** An operator on a stored row. */
export interface Job {
  readonly write: Write;
  readonly parent: Stored;
}

/** One row of an operator. `parent` is absent for a reference, whose own row comes later. */
interface Wish {
  readonly write: Write;
  readonly item: Item;
  readonly parent?: Stored | undefined;
}

interface Outcome {
  readonly row: Stored;
  readonly isNew: boolean;
}

/** Inserts rows, after those that they refer to and before those that refer to them. */
export async function insertDrafts(
  scope: Scope,
  model: Model,
  drafts: readonly Draft[],
  needed: readonly Column[],
): Promise<readonly RawRow[]> {
  if (drafts.length === 0) return [];
  if (drafts.some(({ writes }) => writes.some(isReference))) {
    await fillReferences(scope, model, drafts, () => true);
  }
  let columns = needed;
  for (const { writes } of drafts) {
    for (const { relation } of writes) {
      const more = relation.from.filter((column) => !columns.includes(column));
      if (more.length > 0) columns = [...columns, ...more];
    }
  }
  const rows = drafts.map(({ row }) => row);
  const raws = await storeRows(scope, model, rows, columns);
  const jobs: Job[] = [];
  for (let at = 0; at < drafts.length; at++) {
    for (const write of drafts[at]!.writes) jobs.push({ write, parent: storedAs(raws[at]!) });
  }
  if (jobs.length > 0) await writeRelated(scope, jobs, true);
  return raws;
}

async function fillReferences(
  scope: Scope,
  model: Model,
  drafts: readonly Draft[],
  isDue: (draft: Draft, relation: Relation) => boolean,
): Promise<void> {
  const due: { draft: Draft; write: Write }[] = [];
  for (const draft of drafts) {
    const own = draft.writes.filter((write) => isReference(write) && isDue(draft, write.relation));
    for (const write of own) due.push({ draft, write });
    draft.writes = draft.writes.filter((write) => !own.includes(write));
  }
  for (const group of groupBy(due, ({ write }) => write.relation)) {
    const targets = await referredRows(
      scope,
      group.map(({ write }) => write),
    );
    group.forEach(({ draft, write: { relation, path } }, at) => {
      const { from, to } = relation;
      fill(draft, from, referenceTo(targets[at]!, to, model, from, path), path);
    });
  }
}

/** For writes to one reference: the row that each names or makes. */
export async function referredRows(scope: Scope, writes: readonly Write[]): Promise<Stored[]> {
  const wishes = writes.map((write) => ({ write, item: write.items[0]! }));
  return (await obtain(scope, writes[0]!.relation, wishes)).map(({ row }) => row);
}

/** For relations whose links are not in the parents' own rows. */
export async function writeRelated(
  scope: Scope,
  all: readonly Job[],
  areNew: boolean,
): Promise<void> {
  for (const jobs of groupBy(all, ({ write }) => write.relation)) {
    const { target, from, to, through } = jobs[0]!.write.relation;
    if (!areNew || through || jobs.some(({ write }) => write.kind !== "create")) {
      await writeRelation(scope, jobs, areNew);
      continue;
    }
    // The usual case: new rows hold their own links, and nothing more is asked about them.
    const drafts: Draft[] = [];
    for (const { write, parent } of jobs) {
      const reference = referenceTo(parent, from, target, to, write.path);
      for (const { node } of write.items) drafts.push(fill(draftOf(node!), to, reference));
    }
    await insertDrafts(scope, target, drafts, []);
  }
}

async function writeRelation(scope: Scope, jobs: readonly Job[], areNew: boolean): Promise<void> {
  const { relation } = jobs[0]!.write;
  const wishes: Wish[] = [];
  for (const { write, parent } of jobs) {
    const { kind, items } = write;
    if (kind === "unlink" || kind === "updateLinked" || kind === "deleteLinked") {
      await changeLinked(scope, write, parent);
    } else for (const item of items) wishes.push({ write, item, parent });
  }
  // Only one row of a call can have been stored before it, so one such job stands for all.
  const replacing = areNew ? undefined : jobs.find(({ write }) => replacesLinks(write));
  const unlinkAllBut = (kept: readonly Stored[]): Promise<void> | undefined =>
    replacing && unlinkOthers(scope, replacing.write, replacing.parent, kept);
  const makeRoom = relation.kind === "one" ? () => unlinkAllBut([]) : undefined;
  const outcomes = await obtain(scope, relation, wishes, makeRoom);
  await unlinkAllBut(outcomes.map(({ row }) => row));
  if (relation.through) return join(scope, relation, wishes, outcomes, areNew);
  const pairs = wishes.flatMap(({ write, item, parent }, at) =>
    write.kind === "create"
      ? []
      : { parent: parent!, target: outcomes[at]!.row, path: pathOf(item) },
  );
  await attach(scope, relation, pairs);
}

function pathOf({ node, named }: Item): Path {
  return (node ?? named)!.path;
}

/** Where the one linked row cannot be without its parent, a second is left to the unique index. */
function replacesLinks({ kind, relation, items }: Write): boolean {
  if (relation.kind === "many") return kind === "setLinks";
  return items.length > 0 && optionalColumns(relation).length > 0;
}

/** The row of each wish, inserted or found. `makeRoom` runs before any is inserted. */
async function obtain(
  scope: Scope,
  relation: Relation,
  wishes: readonly Wish[],
  makeRoom?: () => Promise<void> | undefined,
): Promise<Outcome[]> {
  const { target, from, to, through } = relation;
  const [created, matched, named]: [number[], number[], number[]] = [[], [], []];
  wishes.forEach(({ item: { node } }, at) =>
    (node ? (node.identity ? matched : created) : named).push(at),
  );
  const draftAt = (at: number): Draft => {
    const { item, parent } = wishes[at]!;
    const draft = draftOf(item.node!);
    if (!parent || through) return draft;
    return fill(draft, to, referenceTo(parent, from, target, to, draft.node.path));
  };
  const needed = linkColumns(relation);
  const outcomes = new Array<Outcome>(wishes.length);
  if (created.length > 0) {
    if (makeRoom) await makeRoom();
    const raws = await insertDrafts(scope, target, created.map(draftAt), needed);
    created.forEach((at, index) => (outcomes[at] = { row: storedAs(raws[index]!), isNew: true }));
  }
  if (matched.length > 0) {
    const found = await findOrInsert(scope, target, matched.map(draftAt), needed, makeRoom);
    matched.forEach((at, index) => (outcomes[at] = found[index]!));
  }
  if (named.length > 0) {
    const names = named.map((at) => wishes[at]!.item.named!);
    (await findNamed(scope, target, names, needed)).forEach((row, index) => {
      if (!row) throw notFound(target, names[index]!);
      outcomes[named[index]!] = { row, isNew: false };
    });
  }
  return outcomes;
}

/**
 * Where another caller inserts one of the rows first, its unique index says so. What was done for
 * the missing rows is then undone, and they are looked for again.
 */
async function findOrInsert(
  scope: Scope,
  model: Model,
  drafts: readonly Draft[],
  needed: readonly Column[],
  makeRoom?: () => Promise<void> | undefined,
): Promise<Outcome[]> {
  await fillReferences(scope, model, drafts, ({ node }, { from }) =>
    from.some((column) => node.identity!.includes(column)),
  );
  const wanted = drafts.map(({ node: { identity, path }, row }) => ({
    path,
    columns: identity!,
    values: identity!.map(storedAs(row.values)),
  }));
  const asGiven = wanted.flatMap(({ columns, values }, at) => {
    const { given } = drafts[at]!.node;
    return given ? { columns, values: values.map((value, part) => given[part] ?? value) } : [];
  });
  await vetNames(scope, model, asGiven);
  let clash: { error: UniqueError; missing: number } | undefined;
  for (;;) {
    const matches = await lookUp(scope, model, wanted, needed);
    const outcomes = matches.map(({ raw }) => raw && { row: storedAs(raw), isNew: false });
    const missing = [...matches.keys()].filter((at) => !outcomes[at]);
    if (missing.length === 0) return outcomes as Outcome[];
    if (clash && missing.length >= clash.missing) {
      const unfound = missing.map((at) => wanted[at]!);
      throw await explainClash(scope, model, unfound, clash.error);
    }
    // Callers that insert in one order cannot deadlock.
    const equals = groupBy(missing, (at) => shapeOf(wanted[at]!.columns)).flatMap((places) =>
      groupBy(places, (at) => spellingOf(matches[at]!.key)).sort(([a], [b]) =>
        compareKeys(matches[a!]!.key, matches[b!]!.key),
      ),
    );
    const fresh = equals.map(([at]) => draftOf(drafts[at!]!.node, drafts[at!]));
    if (makeRoom) await makeRoom();
    try {
      const raws = await scope.atomically((inner) => insertDrafts(inner, model, fresh, needed));
      equals.forEach((places, index) => {
        const outcome = { row: storedAs(raws[index]!), isNew: true };
        for (const at of places) outcomes[at] = outcome;
      });
      return outcomes as Outcome[];
    } catch (error) {
      if (!(error instanceof UniqueError)) throw error;
      clash = { error, missing: missing.length };
    }
  }
}

async function join(
  scope: Scope,
  relation: Relation,
  wishes: readonly Wish[],
  targets: readonly Outcome[],
  areNew: boolean,
): Promise<void> {
  const { model, from, to } = relation.through!;
  const drafts = wishes.map(({ item, parent }, at) => {
    const [draft, path] = [draftOf(item.join!), pathOf(item)];
    fill(draft, from, referenceTo(parent!, relation.from, model, from, path), path);
    return fill(draft, to, referenceTo(targets[at]!.row, relation.to, model, to, path), path);
  });
  if (areNew) {
    const pairOf = ({ node, row }: Draft): unknown =>
      spellingOf(node.identity!.map(({ index }) => row.values[index]));
    const distinct = groupBy(drafts, pairOf).map(([first]) => first!);
    return void (await insertDrafts(scope, model, distinct, []));
  }
  const joins = await findOrInsert(scope, model, drafts, []);
  const stale = [...wishes.keys()].filter((at) => !joins[at]!.isNew && wishes[at]!.write.patch);
  for (const places of groupBy(stale, (at) => wishes[at]!.write)) {
    const { write, parent } = wishes[places[0]!]!;
    const rows = places.map((at) => targets[at]!.row);
    await updateJoins(scope, write, parent!, rows);
  }
}
