// What the browser keeps of each table from one visit to the next.
import { useLayoutEffect, useRef } from "preact/hooks";
import { isRecord } from "../../../../runtime/for-compiler.js";
import type { Selection } from "../protocol.js";
import { useProject, type Project, type Table } from "./project.js";

type Subject = "columns" | "filters" | "sort";

function keyOf(project: Project, table: string, subject: Subject): string {
  return JSON.stringify([subject, project.view.name, table]);
}

/** Nothing where what is stored makes no sense. */
export function recall<Item>(project: Project, table: string, subject: Subject): Item[] {
  try {
    const stored = localStorage.getItem(keyOf(project, table, subject));
    return (JSON.parse(stored ?? "[]") as Item[]).filter(isRecord);
  } catch {
    return [];
  }
}

export function remember(
  project: Project,
  table: string,
  subject: Subject,
  items: readonly object[],
): void {
  localStorage.setItem(keyOf(project, table, subject), JSON.stringify(items));
}

type View = Pick<Selection, "filters" | "sort">;

/** The sorting and filters that were last chosen, as far as the schema still has their fields. */
export function lastView(project: Project, name: string): View {
  const { model, links } = project.table(name) as Table;
  const exists = ({ field }: { field: string }): boolean =>
    model.column(field) !== undefined || links.some((link) => link.name === field);
  return {
    filters: recall<NonNullable<View["filters"]>[number]>(project, name, "filters").filter(exists),
    sort: recall<NonNullable<View["sort"]>>(project, name, "sort").find(exists),
  };
}

/** The view that a link arrives with is not one that was chosen. */
export function useRememberedView({ table, filters = [], sort }: Selection): void {
  const project = useProject();
  const hasArrived = useRef(false);
  useLayoutEffect(() => {
    if (hasArrived.current) {
      remember(project, table, "filters", filters);
      remember(project, table, "sort", sort ? [sort] : []);
    }
    hasArrived.current = true;
  }, [JSON.stringify([filters, sort])]);
}
