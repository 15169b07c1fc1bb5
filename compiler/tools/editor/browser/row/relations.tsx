import { ChevronRight, Plus } from "lucide";
import type { VNode } from "preact";
import { plainAt, type Json } from "../../../../../runtime/for-compiler.js";
import { Icon } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Referrer } from "../../../../schema/table-definition.js";
import type { ShownRow } from "../../protocol.js";
import { filtersFor, rowWith, useProject, type Table } from "../project.js";
import { linkTo } from "../route.js";
import { useReply } from "../use-reply.js";
import { LinkEditor, type RelationProps } from "./link-editor.js";

interface RelationsProps {
  readonly table: Table;
  readonly row: ShownRow;
  readonly locked: boolean;
}

/** The many-to-many links of a row, and the rows that refer to it. */
export function Relations({ table, row, locked }: RelationsProps): VNode {
  const project = useProject();
  const valuesOf = (fields: readonly string[]): Json[] =>
    table.model.columnsNamed(fields).map((column) => plainAt(row.values, column));
  const referrers = table.referrers.filter(
    ({ hidden, model, to }) =>
      !hidden && project.table(model)?.kind === "model" && !valuesOf(to).includes(null),
  );
  return (
    <>
      {table.links.map((link) => (
        <LinkEditor key={link.name} link={link} values={valuesOf(link.from.to)} locked={locked} />
      ))}
      {referrers.length > 0 && (
        <div class="related">
          <h3>Related rows</h3>
          <ul>
            {referrers.map((referrer) => (
              <Related
                key={JSON.stringify([referrer.model, referrer.name])}
                referrer={referrer}
                values={valuesOf(referrer.to)}
                locked={locked}
              />
            ))}
          </ul>
        </div>
      )}
    </>
  );
}

function Related({ referrer, values, locked }: RelationProps & { referrer: Referrer }): VNode {
  const { model, fields, label } = referrer;
  const child = useProject().table(model) as Table;
  const selection = { table: model, filters: filtersFor(fields, values) };
  const count = useReply("count", selection).value?.count;
  return (
    <li>
      <a class="grow" href={linkTo(selection)}>
        <span>{label}</span> <small>{count?.toLocaleString("en")}</small>
        <Icon of={ChevronRight} />
      </a>
      {!locked && (
        <a
          class="button quiet square"
          aria-label={`Add to ${label}`}
          title={`Add to ${label}`}
          href={linkTo({ ...selection, add: rowWith(child, fields, values) })}
        >
          <Icon of={Plus} />
        </a>
      )}
    </li>
  );
}
