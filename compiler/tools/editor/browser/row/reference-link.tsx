import type { VNode } from "preact";
import type { FormReference, Json } from "../../../../../runtime/for-compiler.js";
import type { Form } from "../../../../../runtime/forms/browser/for-editor.js";
import { filtersFor, useProject, type Project } from "../project.js";
import { linkTo } from "../route.js";

/** To the row's form where the reference holds its key, and else to a grid of just that row. */
export function linkAlong(
  project: Project,
  { model, to }: FormReference,
  values: readonly Json[],
): string {
  const holdsKey = String(project.table(model)?.key) === String(to);
  return linkTo({
    table: model,
    filters: filtersFor(to, values),
    row: holdsKey ? values : undefined,
  });
}

export function ReferenceLink({
  form,
  reference,
}: {
  form: Form;
  reference: FormReference;
}): VNode | null {
  const project = useProject();
  const values = form.state.valuesOf(form.state.model.columnsNamed(reference.fields));
  return (
    values && (
      <a href={linkAlong(project, reference, values)} aria-label={`Go to ${reference.label}`}>
        Go to row
      </a>
    )
  );
}
