import { checkedAs, type Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import { spellingOf } from "../../statements/key-identity.js";
import type { NewRow } from "../new-row.js";
import type { Path } from "./path.js";
import { referredBy, type Stored } from "./stored.js";
import type { NewNode, Write } from "./tree.js";

/** A node on its way into the database. */
export interface Draft {
  readonly node: NewNode;
  /** The node's row, with the parameters that relations have filled in so far. */
  readonly row: NewRow & { values: unknown[] };
  /** Those of its writes that are still to be done. */
  writes: readonly Write[];
}

export function draftOf(
  node: NewNode,
  { row, writes }: Pick<NewNode, "row" | "writes"> = node,
): Draft {
  // In two steps: on Node 20, a spread with a property after it is many times slower.
  const copy = { ...row } as Draft["row"];
  copy.values = row.values.slice();
  return { node, row: copy, writes };
}

/** The parameters with which `columns` of `model` refer to the columns `referenced` of a row. */
export function referenceTo(
  row: Stored,
  referenced: readonly Column[],
  model: Model,
  columns: readonly Column[],
  path: Path,
): unknown[] {
  const values = referredBy(row, referenced, path);
  try {
    return columns.map((column, at) =>
      column.encode(checkedAs(model.name, column, column.check, values[at])),
    );
  } catch (error) {
    throw path.locate(error);
  }
}

export function fill(
  draft: Draft,
  columns: readonly Column[],
  parameters: readonly unknown[],
  path = draft.node.path,
): Draft {
  const { values } = draft.row;
  for (let at = 0; at < columns.length; at++) {
    const { index } = columns[at]!;
    if (values[index] != null && spellingOf([values[index]]) !== spellingOf([parameters[at]])) {
      throw disagrees(columns[at]!, path);
    }
    values[index] = parameters[at];
  }
  return draft;
}

/** For a column that two references share. */
export function disagrees({ name }: Column, path: Path): Error {
  return path.invalid(`needs another ${name} than the row has`);
}
