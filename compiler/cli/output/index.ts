import { generate } from "../../compile.js";
import { countOf } from "../../util/wording.js";
import { importAdvice } from "../host-project.js";
import { noteOwedMigration, type PlannedProject } from "../load-project.js";
import { displayPath, note, print } from "../terminal.js";
import { compareOutput, readOutput, type OutputChanges } from "./compare-output.js";
import { formatOutput } from "./format-output.js";
import { writeOutput } from "./write-output.js";

export async function outputChanges(project: PlannedProject): Promise<OutputChanges> {
  const { schema, plan, outputFolder } = project;
  const existing = readOutput(outputFolder);
  const files = await formatOutput(outputFolder, generate(schema, plan, project), existing);
  return compareOutput(outputFolder, files, existing);
}

/** Brings the output folder up to date, and says what that took. */
export async function updateOutput(project: PlannedProject): Promise<void> {
  const changes = await outputChanges(project);
  writeOutput(project.outputFolder, changes);
  const done = [
    ...(changes.write.length > 0 ? [`${countOf(changes.write.length, "file")} written`] : []),
    ...(changes.remove.length > 0 ? [`${countOf(changes.remove.length, "file")} removed`] : []),
  ];
  const models = countOf(project.schema.models.size, "model");
  const folder = displayPath(project.outputFolder);
  print(`Compiled ${models} into ${folder}: ${done.join(", ") || "already up to date"}.`);
  noteOwedMigration(project);
  const advice = importAdvice(project.root, project.schema.settings);
  if (advice) note(advice);
}
