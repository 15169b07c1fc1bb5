// `dsmc/forms`. Importing it in a page defines `<dsm-form>`.
/// <reference lib="dom" preserve="true" />
import { validationError } from "../../definitions/input.js";
import type { FormDefinition } from "../definition.js";
import { FormModel } from "../form-model.js";
import type { Lookup } from "../lookup.js";
import type { PlainRow } from "../plain.js";
import type { Changes, DsmFormElement, SaveHandler } from "./element-types.js";
import { defineElement } from "./element.js";

export type { FormDefinition, FormField, FormReference } from "../definition.js";
export type { Choice, Lookup, LookupRequest } from "../lookup.js";
export type { PlainRow } from "../plain.js";
export type { Changes, DsmFormElement, Saved, SaveHandler } from "./element-types.js";

defineElement();

interface FormOptions<Values> {
  readonly onSave?: SaveHandler<Values>;
  readonly lookup?: Lookup;
}

/**
 * Makes a `<dsm-form>` for a new row or, given `row`, for a stored one.
 *
 * @example
 * document.body.append(createForm(playerForm, { onSave: ({ plain }) => post("/players", plain) }));
 */
export function createForm<Row, Insert>(
  form: FormDefinition<Row, Insert>,
  options?: FormOptions<Insert> & { readonly row?: never },
): DsmFormElement<Row, Insert>;
export function createForm<Row>(
  form: FormDefinition<Row>,
  options: FormOptions<Changes<Row>> & { readonly row: NoInfer<Row> },
): DsmFormElement<Row, Changes<Row>>;
export function createForm(form: FormDefinition, options: object = {}): HTMLElement {
  return Object.assign(document.createElement("dsm-form"), options, { form });
}

const models = new WeakMap<FormDefinition, FormModel>();

/** Making one costs many times what converting a row does. */
function modelOf(form: FormDefinition): FormModel {
  const model = models.get(form) ?? new FormModel(form);
  models.set(form, model);
  return model;
}

/** A row as JSON that loses nothing, to send to a page. */
export function toPlain<Row>(form: FormDefinition<Row>, row: NoInfer<Row>): PlainRow {
  return modelOf(form).toPlain(row);
}

/** Reads a new row, some changes or a stored row from such JSON, or throws a `ValidationError`. */
export function fromPlain<Insert>(
  form: FormDefinition<unknown, Insert>,
  plain: unknown,
  as?: "insert",
): Insert;
export function fromPlain<Row>(
  form: FormDefinition<Row>,
  plain: unknown,
  as: "changes",
): Changes<Row>;
export function fromPlain<Row>(form: FormDefinition<Row>, plain: unknown, as: "row"): Row;
export function fromPlain(form: FormDefinition, plain: unknown, as = "insert"): unknown {
  const { row, problems } = modelOf(form).fromPlain(plain, as === "changes" ? "update" : "insert");
  if (problems.length === 0) return row;
  const issues = problems.map(({ field, message }) => ({
    path: field ? field.split(".") : [],
    message,
  }));
  throw validationError(form.name, issues);
}
