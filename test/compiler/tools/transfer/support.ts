import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeTables } from "../../../../compiler/emit/forms/describe-tables.js";
import { Dataset } from "../../../../compiler/tools/transfer/dataset.js";
import { importFile } from "../../../../compiler/tools/transfer/import/index.js";
import { check } from "../../../support/compiler.js";
import { fixtureFiles } from "../../../support/project.js";
import { scratchFolder } from "../../../support/scratch.js";

export const path = join(scratchFolder(), "rows");
const sources = Object.entries(fixtureFiles("conformance")).filter(([name]) =>
  name.endsWith(".dsm"),
);
const tables = describeTables(check(sources.map(([path, text]) => ({ path, text }))).schema);

export function tableOf({ db, generated }, name) {
  return new Dataset(db, tables, { Money: generated.moneyConverter }).table(name);
}

export function load(context, model, content, options) {
  writeFileSync(path, content);
  return importFile(tableOf(context, model), path, options);
}

export const listed = ({ problems }) =>
  problems.map(({ line, field, message }) => `${line} ${field}: ${message}`);
