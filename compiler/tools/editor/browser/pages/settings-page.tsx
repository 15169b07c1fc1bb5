import type { VNode } from "preact";
import { TransferButtons } from "../dialogs/transfer-buttons.js";
import type { Table } from "../project.js";
import { StoredRowForm } from "../row/stored-row-form.js";
import { useStoredRow } from "../row/use-stored-row.js";
import { Awaited, PageHeader } from "../states.js";

/** A `single` model's one row. */
export function SettingsPage({ table }: { table: Table }): VNode {
  const { row, failure, reveal } = useStoredRow(table, []);
  return (
    <section class="page settings" aria-label={table.label}>
      <PageHeader title={table.label} help={table.help}>
        <TransferButtons table={table} selection={{ table: table.name }} />
      </PageHeader>
      {row ? (
        <StoredRowForm {...{ table, row, failure }} onReveal={reveal} />
      ) : (
        <Awaited failure={failure} />
      )}
    </section>
  );
}
