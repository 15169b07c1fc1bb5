import { Unlink } from "lucide";
import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { plainAt, type Choice, type Json } from "../../../../../runtime/for-compiler.js";
import { IconButton, ReferencePicker } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Link } from "../../../../schema/table-definition.js";
import type { Key, ShownRow } from "../../protocol.js";
import { call } from "../api.js";
import { DeleteDialog } from "../dialogs/delete-dialog.js";
import { filtersFor, idOf, lookup, rowWith, useProject, type Table } from "../project.js";
import { goTo, linkTo } from "../route.js";
import { Alert } from "../states.js";
import { reportEdit, reportFailure } from "../toast.js";
import { useReply } from "../use-reply.js";
import { linkAlong } from "./reference-link.js";

const MOST_SHOWN = 25;

/** Of a relation of one row. `values` are those of the fields that it refers to. */
export interface RelationProps {
  readonly values: Json[];
  readonly locked: boolean;
}

/** One many-to-many relation of a row. Each link is a row of the join model, saved at once. */
export function LinkEditor({ link, values, locked }: RelationProps & { link: Link }): VNode {
  const { label, from, to } = link;
  const project = useProject();
  const join = project.table(link.through) as Table;
  const selection = { table: join.name, filters: filtersFor(from.fields, values) };
  const { value: page, failure } = useReply("page", { ...selection, size: MOST_SHOWN });
  const [doomed, setDoomed] = useState<Key>();
  const id = useId();
  const titleAt = (join.references ?? []).findIndex(({ name }) => name === to.name);

  function add(choice: Choice): void {
    const row = rowWith(join, [...from.fields, ...to.fields], [...values, ...choice.values]);
    // A link with required fields of its own needs its whole form.
    if (join.model.fromPlain(row, "insert").problems.length > 0)
      return goTo({ ...selection, add: row });
    call("link", { table: join.name, values: row }).then(
      (edited) => reportEdit(`Linked ${choice.title}.`, edited),
      reportFailure,
    );
  }

  async function remove({ key }: ShownRow, title: string): Promise<void> {
    const request = { table: join.name, keys: [key] };
    const { effects } = await call("previewDelete", request);
    if (effects.length > 0) setDoomed(key);
    else reportEdit(`Unlinked ${title}.`, await call("delete", request));
  }

  function item(row: ShownRow): VNode {
    const target = join.model.columnsNamed(to.fields).map((column) => plainAt(row.values, column));
    const title = row.referenced[titleAt] ?? target.join(", ");
    return (
      <li key={idOf([...row.key, ...target])}>
        <a class="grow" href={linkAlong(project, to, target)}>
          <span>{title}</span>
        </a>
        {!locked && join.canChange && (
          <IconButton
            icon={Unlink}
            label={`Unlink ${title}`}
            onClick={() => void remove(row, title).catch(reportFailure)}
          />
        )}
      </li>
    );
  }

  return (
    <div class="related" role="group" aria-labelledby={id}>
      <h3 id={id}>{label}</h3>
      {link.help && <p class="help">{link.help}</p>}
      {!locked && (
        <ReferencePicker
          reference={to}
          lookup={lookup}
          values={null}
          placeholder="Search, to add a link"
          wiring={{ id: `${id}-add`, "aria-label": `Link to ${label}` }}
          onPick={add}
        />
      )}
      {failure && <Alert>{failure}</Alert>}
      {page?.rows.length === 0 ? (
        <p class="absent">No links yet</p>
      ) : (
        <ul>{page?.rows.map(item)}</ul>
      )}
      {page?.next && <a href={linkTo(selection)}>Show all of the links</a>}
      {doomed && <DeleteDialog table={join} keys={[doomed]} onClose={() => setDoomed(undefined)} />}
    </div>
  );
}
