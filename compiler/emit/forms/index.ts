import type { FormDefinition, FormField } from "../../../runtime/for-compiler.js";
import type { Model } from "../../schema/schema.js";
import type { EmittedFile } from "../code/source-file.js";
import { blockObject, inlineObject, objectKey } from "../code/text.js";
import { openModule, type Project } from "../context.js";
import { jsonLiteral } from "../value-definitions.js";
import { describeForm } from "./describe-form.js";

/** A module for each model. Browsers load them, so `index.ts` and the models are not imported. */
export function emitForms(project: Project): EmittedFile[] {
  return [...project.schema.models.values()].map((model) => emitForm(project, model));
}

function emitForm(project: Project, model: Model): EmittedFile {
  const { names, schema } = project;
  const module = `forms/${names.file(model.name)}`;
  const { file } = openModule(project, module);
  const form = describeForm(schema, model);
  const converters = scalarsOf(form).map(
    (scalar) => `${objectKey(scalar)}: ${file.value(names.value(scalar, "Converter"))}`,
  );
  const row = file.type(names.of(model.name));
  const given = file.type(names.type(model.name, model.kind === "single" ? "Update" : "Insert"));
  const type = `${file.runtimeType("FormDefinition")}<${row}, ${given}>`;
  const body = blockObject([
    ...Object.entries(form).map(
      ([key, value]) => value !== undefined && `${key}: ${jsonLiteral(value)}`,
    ),
    converters.length > 0 && `converters: ${inlineObject(converters)}`,
  ]);
  const { name } = names.value(model.name, "Form", module);
  return file.finish([`export const ${name}: ${type} = ${body};`]);
}

function scalarsOf({ fields, shapes = [] }: FormDefinition): string[] {
  const namesIn = (field: FormField): string[] =>
    field.type === "group" ? field.fields.flatMap(namesIn) : field.scalar ? [field.scalar] : [];
  return [...new Set([fields, ...shapes.map((shape) => shape.fields)].flat().flatMap(namesIn))];
}
