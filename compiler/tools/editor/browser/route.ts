import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { isRecord, type PlainRow } from "../../../../runtime/for-compiler.js";
import type { Key, Selection } from "../protocol.js";

/** All that the page shows is in its address, so a reload, a link and the back button work. */
export interface Route extends Partial<Selection> {
  readonly query?: string;
  readonly diagram?: true;
  /** The row whose form is open. */
  readonly row?: Key;
  /** A new row's form is open, with these values or as a copy of the row with this key. */
  readonly add?: PlainRow;
  readonly copy?: Key;
}

export const NO_FORM = { row: undefined, add: undefined, copy: undefined };

const SHAPES: Readonly<Record<keyof Route, (value: unknown) => boolean>> = {
  table: (value) => typeof value === "string",
  search: (value) => typeof value === "string",
  query: (value) => typeof value === "string",
  filters: (value) => Array.isArray(value) && value.every(isRecord),
  sort: isRecord,
  add: isRecord,
  row: Array.isArray,
  copy: Array.isArray,
  deleted: (value) => value === true,
  diagram: (value) => value === true,
};
const TEXTS = ["table", "search", "query"];

export function linkTo(route: Route): string {
  const parts = Object.entries(route).flatMap(([name, value]: [string, unknown]) => {
    if (!value || (name === "filters" && (value as unknown[]).length === 0)) return [];
    return [[name, TEXTS.includes(name) ? (value as string) : JSON.stringify(value)]];
  });
  return `#${new URLSearchParams(parts)}`;
}

/** Whatever makes no sense, in an address that was typed or cut short, is left out. */
function currentRoute(): Route {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const entries = Object.entries(SHAPES).flatMap(([name, fits]) => {
    const text = parameters.get(name);
    try {
      const value: unknown = TEXTS.includes(name) ? text : JSON.parse(text ?? "null");
      return fits(value) ? [[name, value]] : [];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(entries) as Route;
}

/** `replace` is for a step too small for the back button, such as a letter in a search. */
export function goTo(route: Route, replace = false): void {
  if (replace) location.replace(linkTo(route));
  else location.hash = linkTo(route);
}

let hasUnsavedChanges = false;

/** While `isDirty`, closing the form or the page asks first. */
export function useLeaveGuard(isDirty: boolean): void {
  useLayoutEffect(() => {
    hasUnsavedChanges = isDirty;
    return dropLeaveGuard;
  }, [isDirty]);
}

export function dropLeaveGuard(): void {
  hasUnsavedChanges = false;
}

function formOf({ table, query, diagram, row, add, copy }: Route): string {
  return linkTo({ table, query, diagram, row, add, copy });
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    let shown = route;
    function follow(): void {
      const next = currentRoute();
      const losesChanges = hasUnsavedChanges && formOf(next) !== formOf(shown);
      if (losesChanges && !confirm("Discard the changes that you have not saved?")) {
        return history.pushState(null, "", linkTo(shown));
      }
      setRoute((shown = next));
    }
    addEventListener("hashchange", follow);
    addEventListener("beforeunload", (event) => hasUnsavedChanges && event.preventDefault());
    follow();
  }, []);
  return route;
}
