import type { Column } from "../../catalog/column.js";
import type { Model, Relation } from "../../catalog/model.js";
import type { Session } from "../../session/session.js";
import { valueAt } from "../../statements/relation-conditions.js";
import { getOwn, isRecord, setOwn, type Row } from "../../util/objects.js";
import { NO_RESOLUTION, readNewRow, type Resolution } from "../new-row.js";
import { WRITE, type Request } from "../../values/relation-request.js";
import type { Path } from "./path.js";
import { readIdentity, readNamed } from "./read-identity.js";
import { readRequests, type Occasion } from "./read-requests.js";
import { isReference, type Item, type NewNode, type Write } from "./tree.js";

/** Far from the end of the stack. Only input that contains itself is likely to get here. */
const MAX_DEPTH = 300;

const NONE: readonly never[] = [];

/** A row's own fields, and what it does to its relations. */
export interface Split {
  readonly fields: unknown;
  readonly writes: readonly Write[];
}

interface Setting {
  /** The columns that the row around it fills. */
  readonly inherited?: readonly Column[];
  /** Present where a stored row may stand for it. */
  readonly match?: { readonly on: unknown } | undefined;
  readonly resolution?: Resolution;
}

/** Whether a row or a patch names a relation. */
export function isNested({ definition }: Model, given: unknown): given is Row {
  if (typeof given !== "object" || given === null) return false;
  for (const name in definition.relations) if (Object.hasOwn(given, name)) return true;
  return false;
}

/** Checks the whole argument of a call, before any of it is written. */
export class TreeReader {
  readonly #session: Session;
  #depth = 0;

  constructor(session: Session) {
    this.#session = session;
  }

  split(model: Model, given: unknown, path: Path, occasion: Occasion): Split {
    if (!isNested(model, given) || !isRecord(given)) return { fields: given, writes: NONE };
    if (++this.#depth > MAX_DEPTH) throw path.invalid(`is nested more than ${MAX_DEPTH} deep`);
    const fields: Row = {};
    const writes: Write[] = [];
    for (const name of Object.keys(given)) {
      const value = given[name];
      const relation = model.relation(name);
      if (!relation) setOwn(fields, name, value);
      else if (value !== undefined) {
        for (const [request, place] of readRequests(relation, value, path.at(name), occasion)) {
          writes.push(this.#write(relation, request, place, occasion));
        }
      }
    }
    for (const write of writes) {
      // A column of a composite reference may be shared with another, and then has only to agree.
      if (isReference(write) && write.relation.from.length === 1 && write.kind !== "updateLinked") {
        refuseGiven(fields, write.relation.from, path, `${write.relation.name} sets it`);
      }
    }
    this.#depth--;
    return { fields, writes };
  }

  node(model: Model, given: unknown, path: Path, setting: Setting = {}): NewNode {
    const { inherited = NONE, match, resolution = NO_RESOLUTION } = setting;
    const { fields, writes } = this.split(model, given, path, "insert");
    refuseGiven(fields, inherited, path, "the row around it sets it");
    let supplied = inherited;
    for (const write of writes) {
      if (!isReference(write)) continue;
      if (write.relation.from.every((column) => inherited.includes(column))) {
        throw write.path.invalid("must be left out: it is the row around this one");
      }
      supplied = [...supplied, ...write.relation.from];
    }
    const row = this.#row(model, fields, path, supplied, resolution);
    const identity =
      match && readIdentity(model, { row: fields, on: match.on, path }, row, supplied);
    const values = identity?.map((column) => valueAt(fields, column.path));
    return { path, row, writes, identity, given: values };
  }

  #row(
    model: Model,
    fields: unknown,
    path: Path,
    supplied: readonly Column[],
    resolution: Resolution,
  ): NewNode["row"] {
    try {
      return readNewRow(this.#session, model, fields, resolution, undefined, supplied);
    } catch (error) {
      throw path.locate(error);
    }
  }

  #write(relation: Relation, request: Request, path: Path, occasion: Occasion): Write {
    const { [WRITE]: kind, operands } = request;
    if (kind === "updateLinked" || kind === "deleteLinked") {
      const filter = relation.kind === "many" ? operands[0] : {};
      return { kind, relation, path, items: NONE, filter, patch: operands.at(-1) };
    }
    const { target, through, to } = relation;
    const [rows, options = {}] = operands as [unknown, Row | undefined];
    const inherited = through || relation.kind === "reference" ? NONE : to;
    const match = kind === "linkOrCreate" ? { on: getOwn(options, "on") } : undefined;
    const patch = getOwn(options, "through");
    const joinOf = kind === "unlink" ? undefined : this.#joins(relation, patch, path, occasion);
    const read = (row: unknown, place: Path): Item =>
      kind === "create" || match
        ? { node: this.node(target, row, place, { inherited, match }), join: joinOf?.() }
        : { named: readNamed(target, row, place), join: joinOf?.() };
    const items: Item[] = [];
    if (Array.isArray(rows)) {
      for (let at = 0; at < rows.length; at++) items.push(read(rows[at], path.at(at)));
    } else if (operands.length > 0) items.push(read(rows, path));
    return { kind, relation, path, items, patch };
  }

  /** Makes the join rows of one operator, each with defaults of its own. */
  #joins(
    { through }: Relation,
    fields: unknown = {},
    operator: Path,
    occasion: Occasion,
  ): (() => NewNode) | undefined {
    if (!through) return undefined;
    const { model } = through;
    const path = operator.at("through");
    const identity = [...new Set([...through.from, ...through.to])];
    refuseGiven(fields, identity, path, "the link sets it");
    const resolution = occasion === "insert" ? NO_RESOLUTION : relinking(model, identity);
    return () => {
      const row = this.#row(model, fields, path, identity, resolution);
      return { path, row, writes: NONE, identity };
    };
  }
}

function refuseGiven(fields: unknown, columns: readonly Column[], path: Path, why: string): void {
  if (typeof fields !== "object" || fields === null) return;
  for (const column of columns) {
    // The type of an embedded field cannot leave one out. There it has only to agree.
    if (column.path.length === 1 && getOwn(fields as Row, column.name) !== undefined) {
      throw path.invalid(`must be left out: ${why}`, column.path);
    }
  }
}

/** A soft-deleted join row that still holds its pair gives way to the new one. */
function relinking(join: Model, pair: readonly Column[]): Resolution {
  const { key, uniques = [] } = join.definition;
  const overAllRows = uniques.filter(({ partial, amongLiveRows }) => !partial && !amongLiveRows);
  const holdsPair = [...(key ? [key] : []), ...overAllRows].some(
    ({ columns }) =>
      columns.length === pair.length && pair.every(({ sqlName }) => columns.includes(sqlName)),
  );
  return join.softDelete && holdsPair
    ? { action: "replace", on: pair.map(({ name }) => name) }
    : NO_RESOLUTION;
}
