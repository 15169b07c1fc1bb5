import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { ForeignKeyError } from "../errors.js";
import { subjectOf } from "../session/translate-error.js";
import { distinctKeys, primitive, spellingOf, type Key } from "../statements/key-identity.js";
import { linkFor, numbersApart, soughtColumns, type Link } from "../statements/link.js";
import { Bindings } from "../statements/plan.js";
import { checkCount, Selection } from "../statements/selection.js";
import type { QueryState } from "../statements/state.js";
import { setOwn, type Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { readIncludes, type Include } from "./includes.js";
import { converted, KeyComparison } from "./key-comparison.js";
import { keysAcross } from "./keys-across.js";
import { lossCheck, vetTexts } from "./losses.js";
import { mapSelected, prepareSelect, type PreparedSelect } from "./select.js";

export interface Fetched {
  readonly plan: PreparedSelect;
  readonly raws: RawRow[];
  readonly rows: Row[];
}

/** A query that is ready to run, with one more statement for each relation that it includes. */
export class Fetch {
  readonly #state: QueryState;
  readonly #includes: readonly Include[];
  readonly #plan: PreparedSelect;

  constructor(
    state: QueryState,
    selection: Selection,
    needed: readonly Column[] = [],
    link?: Link,
    depth = 0,
  ) {
    this.#state = state;
    this.#includes = readIncludes(state, depth + 1);
    for (const { relation } of this.#includes) {
      if (!selection.totals.has(relation.name)) continue;
      throw state.model.invalid([relation.name], "is included, so a total needs another name");
    }
    const keys = this.#includes.flatMap(({ relation }) => relation.from);
    this.#plan = prepareSelect(state, selection, [...needed, ...keys], link);
  }

  async all(): Promise<Fetched> {
    const plan = this.#plan;
    const raws = await this.#state.scope.rows(plan.statement, plan.parameters);
    const rows = mapSelected(this.#state.model, plan, raws);
    if (this.#includes.length > 0) await this.#attach(raws, rows);
    return { plan, raws, rows };
  }

  async *stream(batchSize: number, exact: boolean): AsyncGenerator<Row, void> {
    const { scope, model } = this.#state;
    const { statement, parameters } = this.#plan;
    checkCount(model, "batchSize", batchSize, 1);
    const refuseLosses = exact ? lossCheck(scope, model, this.#plan.columns) : undefined;
    const operation = exact ? { ...statement, wideIntegers: true } : statement;
    for await (const raws of scope.batches(operation, parameters, batchSize)) {
      const rows = mapSelected(model, this.#plan, raws);
      await refuseLosses?.(raws);
      await this.#attach(raws, rows);
      for (const row of rows) yield row;
    }
  }

  async #attach(raws: readonly RawRow[], rows: readonly Row[]): Promise<void> {
    for (const include of this.#includes) {
      const { from, name } = include.relation;
      const positions = from.map((column) => this.#plan.columns.indexOf(column));
      const apart = numbersApart(include.relation);
      const keys = raws.map((raw) => keyAt(raw, from, positions, apart));
      const related = await fetchRelated(this.#state.model, include, keys, "stored");
      rows.forEach((row, index) => setOwn(row, name, related[index]));
    }
  }
}

/**
 * Runs `read`. Where another caller's delete fell between its statements, runs it again on one
 * snapshot, which costs too much to take every time.
 */
export async function consistently<T>(
  state: QueryState,
  read: (state: QueryState) => Promise<T>,
): Promise<T> {
  try {
    return await read(state);
  } catch (error) {
    if (!(error instanceof ForeignKeyError) || state.scope.current()) throw error;
    const snapshot = { isolation: "repeatableRead", readOnly: true } as const;
    return state.scope.atomically((scope) => read({ ...state, scope }), snapshot);
  }
}

export async function fetchRows(state: QueryState): Promise<Row[]> {
  if (state.includes.length > 0) {
    return (await consistently(state, (each) => new Fetch(each, new Selection(each)).all())).rows;
  }
  const plan = prepareSelect(state, new Selection(state), []);
  const raws = state.scope.rows(plan.statement, plan.parameters);
  return mapSelected(state.model, plan, raws instanceof Promise ? await raws : raws);
}

/**
 * For each of the parents' keys, an array of related rows, or one row or null. The keys come from
 * rows that were just read, or from a caller, who may spell one key in several ways.
 */
export async function fetchRelated(
  parent: Model,
  include: Include,
  parentKeys: readonly Key[],
  origin: "stored" | "given" = "given",
): Promise<unknown[]> {
  const { relation, state, depth } = include;
  const isReference = relation.kind === "reference";
  const [own, sought] = [{ model: parent, columns: relation.from }, soughtColumns(relation)];
  const comparison = isReference
    ? new KeyComparison(state.scope, sought, own)
    : new KeyComparison(state.scope, own, sought);
  let keys = keysAcross(parent, relation, parentKeys);
  let wanted: readonly Key[] = distinctKeys(keys);
  const vetting = vetTexts(state.scope, parent, relation.from, wanted);
  if (vetting) await vetting;
  const groupsRows = relation.through !== undefined || (state.limit ?? state.offset) !== undefined;
  const conversions = comparison.needsConversions(own, wanted, groupsRows && !isReference)
    ? await comparison.conversions()
    : [];
  if (isReference) [keys, wanted] = [converted(keys, conversions), converted(wanted, conversions)];
  const converting =
    !isReference && conversions.some(Boolean) ? { referenced: own, conversions } : undefined;

  const bindings = new Bindings();
  const { link, condition } = linkFor(relation, wanted, bindings, converting);
  const selection = new Selection(state, { condition: () => condition }, bindings);
  const mark = deletionMark(include);
  // Stored keys that others refer to are unique. Any others may be one key in several spellings.
  const mayRepeat =
    wanted.length > 1 && (isReference || origin === "given") && comparison.isInDoubt;
  const questions = mayRepeat && !isPromised(include) ? comparison.questions(relation.target) : [];
  // Made even with no parent to ask about, so that a bad include fails whatever the data.
  const fetch = new Fetch(state, selection, mark ? [mark] : [], { ...link, questions }, depth);
  let groups: (Row[] | undefined)[] = [];
  if (wanted.length > 0) {
    const fetched = await fetch.all();
    const { plan, raws, rows } = mark ? liveFirst(fetched, mark) : fetched;
    const apart = numbersApart(relation);
    const ownKey = (raw: RawRow): Key => keyAt(raw, link.columns, plan.linkPositions, apart);
    // Most keys have one column, and need no array for each row.
    const only = link.columns.length === 1 && !apart ? link.columns[0] : undefined;
    const pairing = pair(keys, rows, (at) => {
      const value = only ? raws[at]![plan.linkPositions[0]!] : null;
      return value === null ? spellingOf(ownKey(raws[at]!) ?? []) : primitive(only!.rebind(value));
    });
    groups = pairing.groups;
    if (raws[0]) questions.forEach(({ hear }, at) => hear(raws[0]?.at(at - questions.length)));
    // A reference leads to one row, so its spelling has settled every key that found one.
    const isShort = mayRepeat && (!isReference || keys.some((key, at) => key && !groups[at]));
    const hasStrays = comparison.isInDoubt && pairing.hasStrays();
    if (rows.length > 0 && (isShort || hasStrays)) {
      if (hasStrays || (isShort && isPromised(include))) comparison.recheck();
      const found = raws.map(ownKey);
      const referring = isReference ? found : converted(found, await comparison.conversions());
      const spelt = [...keys, ...referring];
      const equal = await comparison.canonical(spelt);
      if (equal !== spelt || referring !== found) {
        const ownSpelling = (at: number): unknown => spellingOf(equal[keys.length + at] ?? []);
        groups = pair(equal.slice(0, keys.length), rows, ownSpelling).groups;
      }
    }
  }
  return keys.map((_, at) => {
    const group = groups[at];
    if (relation.kind === "many") return group ?? [];
    if (!group && isPromised(include)) throw danglingReference(parent, relation);
    return group?.[0] ?? null;
  });
}

/** The rows that have each of `keys`, by spelling. */
function pair(
  keys: readonly Key[],
  rows: readonly Row[],
  spellingOfRow: (index: number) => unknown,
): { groups: (Row[] | undefined)[]; hasStrays(): boolean } {
  const bySpelling = new Map<unknown, Row[]>();
  rows.forEach((row, index) => {
    const spelling = spellingOfRow(index);
    const group = bySpelling.get(spelling);
    if (group) group.push(row);
    // Not a literal, for the reason that `keptYoung` gives.
    else bySpelling.set(spelling, Array.of(row));
  });
  const groups = keys.map((key) => key && bySpelling.get(spellingOf(key)));
  return { groups, hasStrays: () => new Set(groups).add(undefined).size <= bySpelling.size };
}

/** Present where soft-deleted rows may stand beside the one live row of a relation. */
function deletionMark({ relation, state }: Include): Column | undefined {
  const hasRivals = relation.kind === "one" && state.visibility === "all";
  return hasRivals && state.order.length === 0 ? relation.target.softDelete : undefined;
}

function liveFirst({ plan, raws, rows }: Fetched, mark: Column): Fetched {
  const position = plan.columns.indexOf(mark);
  const deleted = raws.map((raw) => Number(Boolean(mark.decode(raw[position]))));
  const order = [...raws.keys()].sort((a, b) => deleted[a]! - deleted[b]!);
  return { plan, raws: order.map((at) => raws[at]!), rows: order.map((at) => rows[at]!) };
}

/** A number stays one in the columns that `apart` marks, though it is read as text. */
export function keyAt(
  raw: RawRow,
  columns: readonly Column[],
  positions: readonly number[],
  apart?: readonly boolean[],
): Key {
  const key = new Array<unknown>(columns.length);
  for (let at = 0; at < key.length; at++) {
    const value = raw[positions[at] as number];
    if (value === null) return undefined;
    key[at] = apart?.[at] ? oneForm(value) : (columns[at] as Column).rebind(value);
  }
  return key;
}

/** 7 and 7.0 are one key. */
function oneForm(raw: unknown): unknown {
  const isWhole = typeof raw === "number" && Number.isInteger(raw) && Math.abs(raw) < 2 ** 63;
  return isWhole ? BigInt(raw) : raw;
}

/** Whether the result's type says that the related row is there. */
function isPromised({ relation, state }: Include): boolean {
  const narrowed =
    state.filters.length > 0 ||
    state.visibility === "deleted" ||
    state.limit !== undefined ||
    state.offset !== undefined;
  const required = relation.kind === "reference" && !relation.from.some((each) => each.nullable);
  return required && !narrowed && !relation.target.softDelete && state.lock?.wait !== "skip";
}

function danglingReference(model: Model, { from, target }: Include["relation"]): ForeignKeyError {
  const fields = from.map(({ name }) => name);
  const message = `${subjectOf(model.name, fields)} refers to a ${target.name} that does not exist.`;
  return new ForeignKeyError(message, { model: model.name, fields });
}
