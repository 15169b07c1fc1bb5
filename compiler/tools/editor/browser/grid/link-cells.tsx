// The grid's last columns, which show each row's many-to-many links.
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Choice } from "../../../../../runtime/for-compiler.js";
import type { Link } from "../../../../schema/table-definition.js";
import { linksInGrid } from "../../operators.js";
import { MOST_CHIPS, type Filter, type ShownRow } from "../../protocol.js";
import { idOf, useProject, type Table } from "../project.js";
import { useReply } from "../use-reply.js";

export interface Links {
  readonly relations: readonly Link[];
  /** By the row's key, and then in the order of `relations`. */
  readonly linked: ReadonlyMap<string, readonly (readonly Choice[])[]>;
}

export function useLinks(table: Table, rows: readonly ShownRow[]): Links {
  const relations = linksInGrid(table, useProject().view.tables);
  const keys = rows.map(({ key }) => key);
  const { value = [] } = useReply(
    "links",
    { table: table.name, keys },
    relations.length * keys.length === 0,
  );
  return useMemo(
    () => ({ relations, linked: new Map(value.map(({ key, linked }) => [idOf(key), linked])) }),
    [table, JSON.stringify(value)],
  );
}

export function linkCells(
  { relations, linked }: Links,
  row: ShownRow | undefined,
  onFilter: (filter: Filter) => void,
): VNode[] {
  return relations.map(({ name }, at) => {
    const choices = (row && linked.get(idOf(row.key))?.[at]) ?? [];
    return (
      <td key={`link ${name}`} class="links">
        {choices.slice(0, MOST_CHIPS).map(({ title, values: [value] }, place) => (
          <button
            key={place}
            type="button"
            class="tag"
            tabIndex={-1}
            title={`Show the rows with ${title}`}
            onClick={() => onFilter({ field: name, operator: "has", value })}
          >
            {title}
          </button>
        ))}
        {choices.length > MOST_CHIPS && "…"}
      </td>
    );
  });
}
