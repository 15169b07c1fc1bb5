import { diagramOf } from "../../diagram/diagram.js";
import { toMermaid } from "../../diagram/mermaid.js";
import { requireProject, type ProjectOptions } from "../load-project.js";
import { print } from "../terminal.js";

export function run(options: ProjectOptions): void {
  print(toMermaid(diagramOf(requireProject(options.schema).schema)));
}
