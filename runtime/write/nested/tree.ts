// A call's argument, checked. Nothing changes it, so the work can run again after a deadlock.
import type { Column } from "../../catalog/column.js";
import type { Relation } from "../../catalog/model.js";
import type { NewRow } from "../new-row.js";
import type { WriteKind } from "../../values/relation-request.js";
import type { Path } from "./path.js";

/** A row to insert. It has null in the columns that relations are to fill. */
export interface NewNode {
  readonly path: Path;
  readonly row: NewRow;
  readonly writes: readonly Write[];
  /** Where a stored row may stand for it: the columns by which that is found. */
  readonly identity?: readonly Column[] | undefined;
  /** The caller's own values for those, which know whether they were read. */
  readonly given?: readonly unknown[] | undefined;
}

/** Values as a caller gives them, for columns that identify a row. */
export interface Identified {
  readonly columns: readonly Column[];
  readonly values: readonly unknown[];
}

/** A stored row that the caller names. */
export interface Named extends Identified {
  readonly path: Path;
  /** Parameters by column index, for the other fields that were given. The row must have them. */
  readonly expected?: readonly unknown[] | undefined;
}

/** One of the rows of an operator. */
export interface Item {
  readonly node?: NewNode | undefined;
  readonly named?: Named | undefined;
  /** For many-to-many: the row that links it. */
  readonly join?: NewNode | undefined;
}

/** One operator on one relation. */
export interface Write {
  readonly kind: WriteKind;
  readonly relation: Relation;
  readonly path: Path;
  readonly items: readonly Item[];
  readonly filter?: unknown;
  /** For `updateLinked`, of the related rows. Otherwise, of the join rows that are there already. */
  readonly patch?: unknown;
}

export function isReference({ relation }: Write): boolean {
  return relation.kind === "reference";
}

/** The columns that are emptied to take a link away: none where the reference is required. */
export function optionalColumns({ kind, from, to }: Relation): Column[] {
  return (kind === "reference" ? from : to).filter(({ nullable }) => nullable);
}
