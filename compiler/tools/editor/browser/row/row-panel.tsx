import { X } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { IconButton } from "../../../../../runtime/forms/browser/for-editor.js";
import { copyOf } from "../../copy-row.js";
import type { Key } from "../../protocol.js";
import { DeleteDialog } from "../dialogs/delete-dialog.js";
import type { Table } from "../project.js";
import { dropLeaveGuard, goTo, NO_FORM, type Route } from "../route.js";
import { Awaited } from "../states.js";
import { useReply } from "../use-reply.js";
import { NewRowForm } from "./new-row-form.js";
import { RowActions } from "./row-actions.js";
import { StoredRowForm } from "./stored-row-form.js";
import { useStoredRow } from "./use-stored-row.js";

interface PanelProps {
  readonly table: Table;
  readonly route: Route;
}

function close(route: Route): void {
  goTo({ ...route, ...NO_FORM });
}

/** The form beside the grid: of a stored row, a new one, or a copy. */
export function RowPanel(props: PanelProps): VNode {
  const { table, route } = props;
  if (route.row) return <StoredPanel {...props} rowKey={route.row} />;
  if (route.copy) return <CopyPanel {...props} rowKey={route.copy} />;
  return (
    <Panel {...props} title="New row">
      <NewRowForm table={table} values={route.add ?? {}} onClose={() => close(route)} />
    </Panel>
  );
}

function StoredPanel({ rowKey, ...props }: PanelProps & { rowKey: Key }): VNode {
  const { table, route } = props;
  const { row, failure, reveal } = useStoredRow(table, rowKey);
  const [isDeleting, setDeleting] = useState(false);
  function leave(): void {
    dropLeaveGuard();
    close(route);
  }
  if (!row)
    return (
      <Panel {...props} title="Row">
        <Awaited failure={failure} />
      </Panel>
    );
  return (
    <Panel {...props} title={row.title}>
      <StoredRowForm {...{ table, row, failure }} onReveal={reveal} onSaved={leave}>
        <RowActions
          table={table}
          keys={[rowKey]}
          areDeleted={row.deleted}
          onCopy={(copy) => goTo({ ...route, ...NO_FORM, copy })}
          onDelete={() => setDeleting(true)}
          onDone={leave}
        />
      </StoredRowForm>
      {isDeleting && (
        <DeleteDialog
          table={table}
          keys={[rowKey]}
          forever={row.deleted}
          onDeleted={leave}
          onClose={() => setDeleting(false)}
        />
      )}
    </Panel>
  );
}

function CopyPanel({ rowKey, ...props }: PanelProps & { rowKey: Key }): VNode {
  const { table, route } = props;
  // Encrypted values are not fetched, and so are given anew.
  const { value: row, failure } = useReply("row", { table: table.name, key: rowKey });
  return (
    <Panel {...props} title={row ? `Copy of ${row.title}` : "Copy"}>
      {row ? (
        <NewRowForm
          table={table}
          values={copyOf(table.model, table, row.values)}
          original={rowKey}
          onClose={() => close(route)}
        />
      ) : (
        <Awaited failure={failure} />
      )}
    </Panel>
  );
}

function Panel({
  table,
  route,
  title,
  children,
}: PanelProps & { title: string; children: ComponentChildren }): VNode {
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    panel.current?.focus();
    // In a narrow window the opener is out of sight until the panel has gone.
    return () => void setTimeout(() => document.activeElement === document.body && opener?.focus());
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Escape" && !(event.target as Element).closest("dialog")) close(route);
  }

  return (
    <section class="panel" aria-label="Row form" ref={panel} tabIndex={-1} onKeyDown={onKeyDown}>
      <header>
        <div>
          <small>{table.label}</small>
          <h2>{title}</h2>
        </div>
        <IconButton icon={X} label="Close the form" onClick={() => close(route)} />
      </header>
      {children}
    </section>
  );
}
