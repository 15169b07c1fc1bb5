import { createContext } from "preact";
import { useContext } from "preact/hooks";
import {
  FormModel,
  setAt,
  type FormColumn,
  type Json,
  type Lookup,
  type PlainRow,
} from "../../../../runtime/for-compiler.js";
import { localZone } from "../../../../runtime/forms/browser/for-editor.js";
import type { TableDefinition } from "../../../schema/table-definition.js";
import type { Filter, Key, Locale, ProjectView } from "../protocol.js";
import { call } from "./api.js";

/** A table's definition with its form at work. */
export interface Table extends TableDefinition {
  readonly model: FormModel;
  readonly canAdd: boolean;
  readonly canChange: boolean;
}

export class Project {
  readonly view: ProjectView;
  readonly readOnly: boolean;
  readonly #tables = new Map<string, Table>();

  constructor(view: ProjectView, readOnly: boolean) {
    this.view = view;
    this.readOnly = readOnly;
  }

  table(name: string | undefined): Table | undefined {
    const definition = this.view.tables.find((each) => each.name === name);
    if (!definition) return undefined;
    const { kind, key } = definition;
    const table = this.#tables.get(definition.name) ?? {
      ...definition,
      model: new FormModel(definition),
      canAdd: !this.readOnly && kind === "model",
      canChange: !this.readOnly && (kind === "single" || key.length > 0),
    };
    this.#tables.set(definition.name, table);
    return table;
  }
}

export const ProjectContext = createContext<Project | undefined>(undefined);

export function useProject(): Project {
  return useContext(ProjectContext) as Project;
}

export const lookup: Lookup = (request) => call("lookup", request);

export function filtersFor(fields: readonly string[], values: readonly Json[]): Filter[] {
  return fields.map((field, at) => ({ field, operator: "is", value: values[at] }));
}

/** A reference's field goes by the reference's label: "Album", not "Album ID". */
export function labelOf(model: FormModel, column: FormColumn): string {
  return model.referenceOf(column)?.label ?? column.label;
}

export function countOf(count: number, noun = "row"): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function rowWith(
  { model }: Table,
  fields: readonly string[],
  values: readonly Json[],
): PlainRow {
  const row: PlainRow = {};
  model.columnsNamed(fields).forEach(({ path }, at) => setAt(row, path, values[at]));
  return row;
}

export function localeHere(): Locale {
  const { language } = navigator;
  const [first] = new Intl.DateTimeFormat(language)
    .formatToParts()
    .filter(({ type }) => type !== "literal");
  return {
    dates: first?.type === "month" ? "mdy" : first?.type === "day" ? "dmy" : "ymd",
    decimal: (0.5).toLocaleString(language).includes(",") ? "comma" : "point",
    timeZone: localZone(),
  };
}

export function idOf(key: Key): string {
  return JSON.stringify(key);
}
