import type { Dialects } from "../contracts/dialect.js";
import type { Schema } from "../schema/index.js";
import type { ColumnField, Model } from "../schema/schema.js";
import { SourceFile } from "./code/source-file.js";
import type { Names } from "./names.js";

export interface EmitOptions {
  readonly cipherLabels?: ReadonlyMap<ColumnField, string>;
  /** The project's folder, from which the modules of custom scalars are found. */
  readonly root?: string;
  /** The path of the schema's main file from the folder of its package, with `/`. */
  readonly schemaFile?: string;
}

export interface Project {
  readonly schema: Schema;
  readonly dialects: Dialects;
  readonly names: Names;
  readonly options: EmitOptions;
}

/** What the writers of one generated module share. */
export interface Context extends Project {
  readonly file: SourceFile;
}

export function openModule(project: Project, module: string): Context {
  return { ...project, file: new SourceFile(module, project.schema.settings.importExtension) };
}

export function modelNamed({ schema }: Project, name: string): Model {
  const model = schema.models.get(name);
  if (!model) throw new Error(`The checked schema has no model ${name}.`);
  return model;
}
