import { ValidationError, type Issue } from "../errors.js";
import { getOwn, isRecord, type Row } from "../util/objects.js";
import { InvalidValue, kindOf } from "../values/invalid-value.js";
import { isRequest } from "../values/relation-request.js";
import { operatorAdvice, writeNode, type WriteNode } from "../values/write-operators.js";
import { storedColumns, type Group, type LayoutColumn } from "./layout.js";

const NOT_NESTED =
  "is not a known field. Only insert, insertMany, update, updateBy and upsert write to relations";

type Layout = Group<LayoutColumn>;

/** A `patch` may hold operators such as `increment`, and `values` are a patch that may not. */
export type Purpose = "insert" | "patch" | "values";

/** Checks what a caller gave for one row, and sorts it by column. */
export class Input {
  /** Checked values by column index; undefined where none was given. */
  readonly values: unknown[];
  operators: { readonly column: LayoutColumn; readonly node: WriteNode }[] | undefined;
  issues: Issue[] | undefined;
  readonly #layout: Layout;
  readonly #given: unknown;
  readonly #purpose: Purpose;
  #presentGroups: Set<Layout> | undefined;

  constructor(layout: Layout, given: unknown, purpose: Purpose) {
    this.#layout = layout;
    this.#given = given;
    this.#purpose = purpose;
    this.values = new Array<unknown>(layout.columns.length).fill(undefined);
    if (isRecord(given)) this.#readGroup(layout, given);
    else this.#report([], `must be an object, not ${kindOf(given)}`);
  }

  /** Adds defaults and nulls. What stays undefined is for the database to make. */
  complete(): void {
    if (isRecord(this.#given)) this.#completeGroup(this.#layout);
  }

  /** `row` is the position in a call that takes many. */
  assertValid(model: string, row?: number): void {
    if (this.issues) throw validationError(model, this.issues, this.#layout, row);
  }

  #readGroup(group: Layout, given: Row): void {
    for (const name of Object.keys(given)) {
      const value = given[name];
      const field = group.fields.get(name);
      if (field === undefined) this.#reportUnknown(group, given, name);
      else if (field === null || value === undefined) continue;
      else if (field.kind === "column") this.#readColumn(field, value);
      else this.#readEmbedded(field, value);
    }
  }

  #readEmbedded(group: Layout, value: unknown): void {
    if (isRecord(value)) {
      if (group.optional) (this.#presentGroups ??= new Set()).add(group);
      return this.#readGroup(group, value);
    }
    this.#clear(group);
    if (value !== null) this.#report(group.path, `must be an object, not ${kindOf(value)}`);
    else if (!group.optional) this.#report(group.path, "must not be null");
  }

  #readColumn(column: LayoutColumn, value: unknown): void {
    const { definition, index, path } = column;
    const unwritable =
      definition.generated === "always"
        ? "is computed"
        : this.#purpose !== "insert" && column.managed;
    if (unwritable) {
      // A row that was read earlier may be written back as it is.
      if (!isWhole(this.#layout, this.#given)) this.#report(path, unwritable);
      return;
    }
    const node = writeNode(value);
    if (node) {
      if (this.#purpose === "patch") return void (this.operators ??= []).push({ column, node });
      this.values[index] = null;
      return this.#report(
        path,
        `needs a value here: ${node.kind}() is for an update, or an upsert's \`update\``,
      );
    }
    this.values[index] = null;
    if (value === null) {
      if (!definition.optional) this.#report(path, "must not be null");
      return;
    }
    try {
      this.values[index] = column.check(value);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      const advice = operatorAdvice(value);
      if (advice) this.#report(path, advice);
      else this.#report([...path, ...error.path], error.message);
    }
  }

  #reportUnknown(group: Layout, given: Row, name: string): void {
    const advice = group !== this.#layout && name === "set" && operatorAdvice(given);
    if (advice) this.#report(group.path, advice);
    else
      this.#report(
        [...group.path, name],
        isRequest(given[name]) ? NOT_NESTED : "is not a known field",
      );
  }

  #completeGroup(group: Layout): void {
    for (const field of group.fields.values()) {
      if (field === null) continue;
      if (field.kind === "column") this.#completeColumn(field);
      else if (field.optional && !this.#presentGroups?.has(field)) this.#clear(field);
      else this.#completeGroup(field);
    }
  }

  #completeColumn({ definition, index, path }: LayoutColumn): void {
    if (this.values[index] !== undefined || definition.generated) return;
    if (definition.default) this.values[index] = definition.default();
    else if (definition.optional) this.values[index] = null;
    else this.#report(path, "is required");
  }

  #clear(group: Layout): void {
    for (const { index } of storedColumns(group)) this.values[index] = null;
  }

  #report(path: Issue["path"], message: string): void {
    (this.issues ??= []).push({ path, message });
  }
}

/** Whether it has every field that a read gives. */
export function isWhole(layout: Layout, given: unknown): boolean {
  return [...layout.fields].every(
    ([name, field]) =>
      field === null ||
      (field.kind === "column" && field.definition.secret) ||
      getOwn(given as Row, name) !== undefined,
  );
}

export function validationError(
  model: string,
  issues: readonly Issue[],
  layout?: Layout,
  row?: number,
): ValidationError {
  const problems = issues.map(({ path, message }) => `${[model, ...path].join(".")} ${message}`);
  const fields = issues.map(({ path }) => fieldOf(path, layout)).filter((field) => field !== "");
  const place = row === undefined ? "" : ` (row at index ${row})`;
  return new ValidationError(`${problems.join("; ")}${place}`, {
    model,
    fields: [...new Set(fields)],
    issues,
    row,
  });
}

/** A path may go on into a list or a document; the field is where it meets a column. */
function fieldOf(path: Issue["path"], layout: Layout | undefined): string {
  const column = layout?.columns.find((each) => each.path.every((step, at) => step === path[at]));
  return column?.name ?? path.join(".");
}
