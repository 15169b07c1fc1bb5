import { withoutSecrets } from "../../schema/index.js";
import type { ColumnField, Model } from "../../schema/schema.js";
import type { EmittedFile } from "../code/source-file.js";
import { openModule, type Context, type Project } from "../context.js";
import * as interfaces from "../field-interfaces.js";
import { interfaceOf } from "../field-interfaces.js";
import { classWithQueries } from "../queries/index.js";
import { modelDefinition } from "./definition.js";
import { abilitiesOf, modelTypes, relationFilters, tableType } from "./model-types.js";

export function emitModel(project: Project, model: Model): EmittedFile {
  const { name, fields } = model;
  const context = openModule(project, project.names.of(name).module);
  const can = abilitiesOf(model);
  const companion = (suffix: string, members: string[]): string =>
    interfaceOf(project.names.type(name, suffix).name, members);
  const managed = [model.softDelete, ...(Object.values(model.audit ?? {}) as ColumnField[])];
  const filled = fields.filter((field) => managed.includes(field as ColumnField));
  const settable = fields.filter((field) => !filled.includes(field));
  return context.file.finish([
    interfaceOf(
      project.names.of(name).name,
      interfaces.rowMembers(context, withoutSecrets(model).fields),
      model.doc,
    ),
    can.insert && companion("Insert", interfaces.insertMembers(context, fields, filled)),
    can.update && companion("Update", interfaces.updateMembers(context, settable)),
    can.query &&
      companion("Filter", [
        ...interfaces.filterMembers(context, fields),
        ...relationFilters(context, model),
      ]),
    tableType(context, model),
    modelTypes(context, model),
    modelDefinition(context, model),
    (can.insert || can.update) && validators(context, model),
    repository(context, model),
  ]);
}

function validators({ file, names }: Context, model: Model): string {
  const can = abilitiesOf(model);
  const [insert, update] = [can.insert ? "Insert" : "Update", can.update ? "Update" : "Insert"].map(
    (suffix) => names.type(model.name, suffix).name,
  );
  const definition = names.value(model.name, "Definition").name;
  const call = `${file.runtimeValue("validators")}<${insert}, ${update}>(${definition})`;
  return `export const ${names.value(model.name, "Validators").name} = ${call};`;
}

function repository(context: Context, model: Model): string {
  const { file, names } = context;
  const base = `${file.runtimeValue(baseClass(model))}<${names.type(model.name, "Model").name}>`;
  return classWithQueries(context, names.type(model.name, "Repository"), base, model).join("\n\n");
}

function baseClass(model: Model): string {
  if (model.kind === "single") return "SingleRepository";
  if (model.kind !== "model") return "ViewRepository";
  if (!model.key) return "KeylessRepository";
  return model.softDelete ? "SoftDeleteRepository" : "Repository";
}
