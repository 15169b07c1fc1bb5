import { ChartBar, Columns3, Pencil, Plus } from "lucide";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Icon } from "../../../../../runtime/forms/browser/for-editor.js";
import { isSortable } from "../../operators.js";
import type { Key, Selection } from "../../protocol.js";
import { ChangeDialog } from "../dialogs/change-dialog.js";
import { DeleteDialog } from "../dialogs/delete-dialog.js";
import { TransferButtons } from "../dialogs/transfer-buttons.js";
import { ColumnsDialog } from "../grid/columns-dialog.js";
import { useLayout } from "../grid/columns.js";
import { DistributionDialog } from "../grid/distribution-dialog.js";
import { Rows } from "../grid/rows.js";
import { Toolbar } from "../grid/toolbar.js";
import { usePicks } from "../grid/use-picks.js";
import type { Table } from "../project.js";
import { useRememberedView } from "../remembered.js";
import { goTo, linkTo, NO_FORM, type Route } from "../route.js";
import { SelectionBar } from "../row/row-actions.js";
import { RowPanel } from "../row/row-panel.js";
import { PageHeader } from "../states.js";

export function TablePage({ table, route }: { table: Table; route: Route }): VNode {
  const { search, filters, sort, deleted = false, row, add, copy } = route;
  const selection: Selection = { table: table.name, search, filters, sort, deleted };
  useRememberedView(selection);
  const picks = usePicks();
  const layout = useLayout(table);
  const [dialog, setDialog] = useState<"change" | "columns" | "distribution">();
  const closeDialog = (): void => setDialog(undefined);
  const [doomed, setDoomed] = useState<readonly Key[]>();
  // Rows that are out of sight must not be deleted along with those in it.
  useEffect(picks.clear, [JSON.stringify([search, filters, deleted])]);
  const hasForm = Boolean(row ?? (table.canAdd && (add ?? copy)));
  const countable = layout.all
    .map(({ column }) => column)
    .filter((column) => isSortable(column) && column.field.type !== "bytes");
  const change = table.canChange && !deleted && (
    <Button icon={Pencil} label="Change rows" shrinks onClick={() => setDialog("change")} />
  );

  return (
    <div class={hasForm ? "split with-form" : "split"}>
      <section class="page" aria-label={table.label}>
        <PageHeader
          title={table.label}
          help={table.help}
          badge={table.kind === "view" ? "View" : undefined}
        >
          <TransferButtons table={table} selection={selection} />
          {table.canAdd && (
            <a class="button primary" href={linkTo({ ...route, ...NO_FORM, add: {} })}>
              <Icon of={Plus} /> Add row
            </a>
          )}
        </PageHeader>
        {picks.keys.length > 0 ? (
          <SelectionBar
            table={table}
            keys={picks.keys}
            areDeleted={deleted}
            onCopy={(key) => {
              picks.clear();
              goTo({ ...route, ...NO_FORM, copy: key });
            }}
            onDelete={() => setDoomed(picks.keys)}
            onDone={picks.clear}
          >
            {change}
          </SelectionBar>
        ) : (
          <Toolbar
            table={table}
            selection={selection}
            onChange={(part, isSmall) => goTo({ ...route, ...part }, isSmall)}
          >
            <Button icon={Columns3} label="Columns" shrinks onClick={() => setDialog("columns")} />
            {countable.length > 0 && (
              <Button
                icon={ChartBar}
                label="Distribution"
                shrinks
                onClick={() => setDialog("distribution")}
              />
            )}
            {change}
          </Toolbar>
        )}
        <Rows {...{ table, route, selection, layout, picks }} onDelete={setDoomed} />
      </section>
      {hasForm && <RowPanel key={linkTo({ row, add, copy })} table={table} route={route} />}
      {dialog === "columns" && <ColumnsDialog {...{ table, layout }} onClose={closeDialog} />}
      {dialog === "change" && (
        <ChangeDialog
          {...{ table, selection }}
          keys={picks.keys.length > 0 ? picks.keys : undefined}
          onClose={closeDialog}
        />
      )}
      {dialog === "distribution" && (
        <DistributionDialog {...{ table, selection }} columns={countable} onClose={closeDialog} />
      )}
      {doomed && (
        <DeleteDialog
          table={table}
          keys={doomed}
          forever={deleted}
          onDeleted={picks.clear}
          onClose={() => setDoomed(undefined)}
        />
      )}
    </div>
  );
}
