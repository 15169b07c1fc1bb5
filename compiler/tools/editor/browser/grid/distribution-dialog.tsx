import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import type { Selection } from "../../protocol.js";
import { Dialog } from "../dialog.js";
import { Choose } from "../dialogs/choose.js";
import { countOf, labelOf, type Table } from "../project.js";
import { displayText } from "../row/cell-value.js";
import { Awaited } from "../states.js";
import { useReply } from "../use-reply.js";

interface DistributionProps {
  readonly table: Table;
  readonly selection: Selection;
  /** At least one. */
  readonly columns: readonly FormColumn[];
  readonly onClose: () => void;
}

export function DistributionDialog({
  table,
  selection,
  columns,
  onClose,
}: DistributionProps): VNode {
  const [field, setField] = useState(
    (columns.find(({ name }) => !table.key.includes(name)) ?? columns[0])?.name ?? "",
  );
  const column = table.model.column(field) as FormColumn;
  const { value, failure, isLoading } = useReply("distribution", { ...selection, field });
  const longest = Math.max(1, ...(value?.bars ?? []).map(({ count }) => count));
  return (
    <Dialog title={`Distribution in ${table.label}`} onClose={onClose}>
      <div class="stack">
        <Choose
          label="Field"
          value={field}
          options={columns.map((each) => [each.name, labelOf(table.model, each)])}
          onChoose={setField}
        />
        {!value || isLoading || failure ? (
          <Awaited failure={failure} />
        ) : (
          <table class="distribution">
            <caption class="help">
              {value.isPartial && "The first "}
              {countOf(value.rows)}
            </caption>
            <tbody>
              {value.bars.map(({ label, value: each = null, count }, at) => (
                <tr key={at}>
                  <th scope="row">{label ?? (displayText(column.field, each) || "empty")}</th>
                  <td>
                    <div style={{ width: `${(100 * count) / longest}%` }} />
                  </td>
                  <td>{count.toLocaleString("en")}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </div>
    </Dialog>
  );
}
