import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import {
  FormModel,
  type FormColumn,
  type ValueField,
} from "../../../../../runtime/for-compiler.js";
import { Fields, Submit, useForm } from "../../../../../runtime/forms/browser/for-editor.js";
import { operatorsFor } from "../../operators.js";
import type { Filter, Operator } from "../../protocol.js";
import { Dialog } from "../dialog.js";
import { labelOf, lookup, type Table } from "../project.js";
import { Choose } from "./choose.js";

export const OPERATOR_LABELS: Readonly<Record<Operator, string>> = {
  is: "is",
  isNot: "is not",
  isNull: "is null",
  isNotNull: "is not null",
  contains: "contains",
  startsWith: "starts with",
  has: "has the item",
  below: "is below",
  atMost: "is at most",
  above: "is above",
  atLeast: "is at least",
};

interface FilterDialogProps {
  readonly table: Table;
  readonly onAdd: (filter: Filter) => void;
  readonly onClose: () => void;
}

export function FilterDialog({ table: { model }, onAdd, onClose }: FilterDialogProps): VNode {
  const columns = model.columns.filter(
    (column) => !column.hidden && operatorsFor(column).length > 0,
  );
  const [column, setColumn] = useState(columns[0]);
  const [chosen, setChosen] = useState<Operator>();
  const operators = column ? operatorsFor(column) : [];
  const operator = operators.find((each) => each === chosen) ?? operators[0];
  const takesValue = column !== undefined && operator !== "isNull" && operator !== "isNotNull";
  const valueModel = useMemo(() => valueForm(model, column), [column]);
  const form = useForm({ model: valueModel, purpose: "insert", values: {} });

  function submit(): void {
    const submission = takesValue ? form.submit() : undefined;
    if (!column || !operator || (takesValue && !submission)) return;
    onAdd({ field: column.name, operator, value: submission?.plain.value });
  }

  function chooseField(name: string): void {
    setColumn(model.column(name));
    setChosen(undefined);
    form.reset();
  }

  return (
    <Dialog
      title="Add a filter"
      onClose={onClose}
      onSubmit={submit}
      action={<Submit label="Add filter" />}
    >
      <div class="pair">
        <Choose
          label="Field"
          value={column?.name}
          options={columns.map((each) => [each.name, labelOf(model, each)])}
          onChoose={chooseField}
        />
        <Choose
          label="Condition"
          value={operator}
          options={operators.map((each) => [each, OPERATOR_LABELS[each]])}
          onChoose={setChosen}
        />
      </div>
      {takesValue && <Fields key={column.name} form={form} lookup={lookup} />}
    </Dialog>
  );
}

/** A form for one value of the column's type. Its rules do not bind what it is compared with. */
function valueForm(model: FormModel, column: FormColumn | undefined): FormModel {
  const labelled = { name: "value", label: "Value" };
  if (!column) return new FormModel({ ...labelled, fields: [] });
  const typeParts = Object.entries(column.field).filter(([part]) =>
    ["type", "options", "precision", "scale"].includes(part),
  );
  const reference = model.referenceOf(column);
  return new FormModel({
    ...labelled,
    fields: [{ ...labelled, ...Object.fromEntries(typeParts) } as ValueField],
    references: reference && [{ ...reference, ...labelled, fields: ["value"] }],
  });
}
