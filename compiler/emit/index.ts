import type { Dialects } from "../contracts/dialect.js";
import type { Schema } from "../schema/index.js";
import type { EmittedFile } from "./code/source-file.js";
import type { EmitOptions, Project } from "./context.js";
import { emitEnums } from "./enums-file.js";
import { emitForms } from "./forms/index.js";
import { emitIndex } from "./index-file.js";
import { emitModel } from "./models/model-file.js";
import { Names } from "./names.js";
import { emitQueries } from "./queries/index.js";
import { emitScalars } from "./scalars-file.js";
import { emitSeeds } from "./seeds.js";
import { emitStores } from "./stores.js";
import { emitTypes } from "./types-file.js";

export { describeFieldType } from "./value-types.js";
export type { EmitOptions, EmittedFile };

/** The TypeScript for a schema with no errors, not yet formatted. `migrations.ts` is made apart. */
export function emitTypeScript(
  schema: Schema,
  dialects: Dialects,
  options: EmitOptions = {},
): EmittedFile[] {
  const project: Project = { schema, dialects, names: new Names(schema), options };
  const modules = [
    ...(schema.enums.size > 0 ? [emitEnums(project)] : []),
    ...(schema.scalars.size > 0 ? [emitScalars(project)] : []),
    ...(schema.types.size > 0 ? [emitTypes(project)] : []),
    ...[...schema.models.values(), ...schema.views.values()].map((model) =>
      emitModel(project, model),
    ),
    ...emitQueries(project),
  ];
  return [
    emitIndex(project, modules),
    ...modules,
    ...emitSeeds(project),
    ...emitStores(schema),
    ...emitForms(project),
  ];
}
