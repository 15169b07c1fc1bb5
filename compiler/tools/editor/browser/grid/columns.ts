import { useMemo, useState } from "preact/hooks";
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import { useProject, type Table } from "../project.js";
import { recall, remember } from "../remembered.js";

export const NARROWEST = 40;

export interface ColumnView {
  readonly column: FormColumn;
  readonly isHidden: boolean;
  /** It stays in sight when the grid scrolls sideways. */
  readonly isFrozen: boolean;
  /** In pixels. Otherwise it fits its cells. */
  readonly width?: number;
}

/** How a table's columns are laid out, which the browser remembers. */
export interface Layout {
  readonly all: readonly ColumnView[];
  readonly shown: readonly ColumnView[];
  /** Without views, it goes back to the schema's. */
  readonly set: (views?: readonly ColumnView[]) => void;
}

type Remembered = Omit<ColumnView, "column"> & { readonly name: string };

export function useLayout({ name, model, title }: Table): Layout {
  const project = useProject();
  const [remembered, setRemembered] = useState(() => recall<Remembered>(project, name, "columns"));
  function set(views: readonly ColumnView[] = []): void {
    const next = views.map(({ column, ...view }) => ({ ...view, name: column.name }));
    setRemembered(next);
    remember(project, name, "columns", next);
  }
  return useMemo(() => {
    const places = new Map(remembered.map((each, at) => [each.name, at]));
    const placeOf = (column: FormColumn): number => places.get(column.name) ?? places.size;
    const all = model.columns
      .filter(({ hidden }) => !hidden)
      .sort((a, b) => placeOf(a) - placeOf(b))
      .map((column) => ({
        isHidden: false,
        isFrozen: column.name === title[0],
        ...remembered[placeOf(column)],
        column,
      }));
    return { all, shown: all.filter(({ isHidden }) => !isHidden), set };
  }, [remembered, model]);
}

export function changed(
  views: readonly ColumnView[],
  view: ColumnView,
  change: Partial<ColumnView>,
): ColumnView[] {
  return views.map((each) => (each.column === view.column ? { ...each, ...change } : each));
}

/** The grid measures where each frozen column sticks. */
export function styleOf({ width, isFrozen }: ColumnView, at: number): Record<string, string> {
  return {
    ...(width && { "--width": `${width}px` }),
    ...(isFrozen && { "--left": `var(--left-${at})` }),
  };
}
