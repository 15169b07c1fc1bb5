import { DataError, ValidationError } from "../errors.js";
import type { FieldProblem, FormModel } from "../forms/form-model.js";
import type { TableDefinition } from "./table-definition.js";

/** Why a row was refused, field by field and in plain words. Absent where the row is not at fault. */
export function problemsOf(error: unknown, model: FormModel): FieldProblem[] | undefined {
  if (error instanceof ValidationError && error.issues.length > 0) {
    return error.issues.map((issue) => model.problemOf(issue));
  }
  if (!(error instanceof DataError)) return undefined;
  const fields = error.model === model.form.name ? error.fields : [];
  const message = messageFor(error, model);
  if (message === undefined) return undefined;
  if (fields.length === 0) return [{ field: "", message: error.message }];
  return fields.map((field) => ({ field, message }));
}

function messageFor(error: DataError, model: FormModel): string | undefined {
  switch (error.code) {
    case "unique":
      return error.fields.length > 1
        ? `is the same in another row, and ${error.fields.join(" with ")} must be unique`
        : "is already used by another row";
    case "foreignKey":
      return "refers to a row that does not exist";
    case "notNull":
      return "is required";
    case "conflict":
      return "is out of date: the stored row has changed since";
    case "check":
      return brokenRule(error, model);
    case "validation":
      return error.message;
    default:
      return undefined;
  }
}

function brokenRule(error: DataError, { form }: FormModel): string {
  const { checks = [] } = form as Partial<TableDefinition>;
  const check = checks.find(({ name }) => error.message.endsWith(` ${name}.`));
  return check ? `must meet the rule ${check.text}` : `is not allowed (${error.message})`;
}
