import { match, type Matching } from "../changes/match.js";
import type { Schema } from "../schema/index.js";
import type { ColumnField } from "../schema/schema.js";
import { byName, snapshotOf, type Column, type Snapshot } from "../snapshot/index.js";
import { historyOf } from "./history/history.js";
import type { RecordedMigration } from "./types.js";

/** The label that each encrypted field's ciphertext is bound to. */
export function cipherLabels(
  schema: Schema,
  recorded: readonly RecordedMigration[],
): ReadonlyMap<ColumnField, string> {
  const matching = match(historyOf(recorded).snapshot, snapshotOf(schema));
  const tables = byName(withCipherLabels(matching).tables);
  const labels = new Map<ColumnField, string>();
  for (const model of schema.models.values()) {
    for (const field of model.columns.filter(({ encrypted }) => encrypted)) {
      const column = tables.get(model.table)?.columns.find(({ name }) => name === field.column);
      if (column?.cipherLabel !== undefined) labels.set(field, column.cipherLabel);
    }
  }
  return labels;
}

/** The later snapshot, in which an encrypted column has the label it had, or else a new one. */
export function withCipherLabels({ after, tables }: Matching): Snapshot {
  const inherited = new Map<Column, string | undefined>(
    tables.pairs
      .flatMap(({ columns }) => columns.pairs)
      .filter((pair) => pair.after.encrypted)
      .map((pair) => [pair.after, pair.before.cipherLabel]),
  );
  const taken = new Set(inherited.values());
  const newLabel = (stem: string): string => {
    let label = stem;
    for (let count = 2; taken.has(label); count++) label = `${stem}#${count}`;
    taken.add(label);
    return label;
  };
  return {
    ...after,
    tables: after.tables.map((table) => ({
      ...table,
      columns: table.columns.map((column) => {
        if (!column.encrypted) return column;
        const cipherLabel = inherited.get(column) ?? newLabel(`${table.name}.${column.name}`);
        return { ...column, cipherLabel };
      }),
    })),
  };
}
