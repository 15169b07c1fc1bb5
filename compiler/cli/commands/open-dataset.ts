import type { FormDefinition } from "../../../runtime/for-compiler.js";
import { suggest } from "../../diagnostics/suggest.js";
import { describeTables } from "../../emit/forms/describe-tables.js";
import { Names } from "../../emit/names.js";
import type { CheckedProject } from "../../project/load.js";
import type { Schema } from "../../schema/index.js";
import { Dataset } from "../../tools/transfer/dataset.js";
import type { AnyDatabase } from "../../tools/transfer/repository.js";
import type { Table } from "../../tools/transfer/table.js";
import type { DatabaseOptions } from "../database.js";
import { UsageError } from "../failure.js";
import { requireProject } from "../load-project.js";
import { withProjectDatabase } from "../open-project.js";

export interface DatasetOptions extends DatabaseOptions {
  /** For `createdBy` and `updatedBy`. */
  readonly actor?: string;
  readonly readOnly?: boolean;
}

export function withDataset<Result>(
  project: CheckedProject,
  options: DatasetOptions,
  work: (dataset: Dataset, url: string) => Promise<Result>,
  watching: { externalChanges?: boolean } = {},
): Promise<Result> {
  const { schema } = project;
  return withProjectDatabase(
    project,
    options,
    ({ db, url, load }) => {
      const names = new Names(schema);
      const converters = Object.fromEntries(
        [...schema.scalars.keys()].map((scalar) => {
          const { module, name } = names.value(scalar, "Converter");
          return [scalar, load(module)[name]];
        }),
      ) as FormDefinition["converters"];
      return work(
        new Dataset(db as unknown as AnyDatabase, describeTables(schema), converters),
        url,
      );
    },
    { actor: () => options.actor, readOnly: options.readOnly, ...watching },
  );
}

export function withTable<Result>(
  model: string,
  options: DatasetOptions,
  work: (table: Table) => Promise<Result>,
): Promise<Result> {
  const project = requireProject(options.schema);
  const name = modelMeant(project.schema, model);
  return withDataset(project, options, (dataset) => work(dataset.table(name)));
}

/** A model's table and its repository name it too. */
function modelMeant({ models, views }: Schema, written: string): string {
  const all = [...models.values(), ...views.values()];
  const found =
    all.find(({ name }) => name === written) ??
    all.find(({ table, repository }) => table === written || repository === written);
  if (found) return found.name;
  const names = all.map(({ name }) => name);
  const near = suggest(written, names);
  const advice = near ? `Did you mean ${near}?` : `The models are: ${names.join(", ")}.`;
  throw new UsageError(`There is no model called ${written}. ${advice}`);
}
