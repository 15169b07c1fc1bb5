import { spellType, type ColumnTypes } from "../../runtime/for-compiler.js";
import { recordedSnapshot } from "../migration-planner/index.js";
import type { CheckedProject } from "../project/load.js";
import { elementOf } from "../schema/describe-type.js";
import { snapshotOf, type Column } from "../snapshot/index.js";

/** For a file backend: today's types, and the last of each column that a migration can bring back. */
export function columnTypes({ schema, recorded }: CheckedProject): ColumnTypes {
  const snapshots = [...recorded.map((each) => recordedSnapshot([each])), snapshotOf(schema)];
  const types = new Map<string, Map<string, string>>();
  for (const table of snapshots.flatMap(({ tables }) => tables)) {
    const columns = types.get(table.name) ?? new Map<string, string>();
    for (const column of table.columns) columns.set(column.name, spellColumn(column));
    types.set(table.name, columns);
  }
  return types;
}

export function spellColumn({ type, stored, encrypted }: Column): string {
  const element = elementOf(type);
  return spellType({ ...element, type: element.kind, list: element !== type, stored, encrypted });
}
