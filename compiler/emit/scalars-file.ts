import { relative, resolve } from "node:path";
import type { CustomScalar } from "../schema/schema.js";
import type { EmittedFile } from "./code/source-file.js";
import { docComment, memberName, quote } from "./code/text.js";
import { openModule, type Project } from "./context.js";
import { valueType } from "./value-types.js";

/** Brings in each custom scalar's converter, and holds it to its stored type. */
export function emitScalars(project: Project): EmittedFile {
  const context = openModule(project, "scalars");
  const { file, names } = context;
  const imports: string[] = [];
  const sections = [...project.schema.scalars.values()].flatMap((scalar) => {
    const type = names.of(scalar.name).name;
    const imported = names.value(scalar.name, "Import").name;
    const stored = valueType(context, { type: scalar.base }, "read");
    const converter = `${file.runtimeType("ScalarConverter")}<${type}, ${stored}>`;
    const from = quote(specifier(project, scalar));
    imports.push(`import { ${memberName(scalar.name)} as ${imported} } from ${from};`);
    return [
      `${docComment(scalar.doc)}export type ${type} = ${names.global("ReturnType")}<typeof ${imported}.decode>;`,
      `export const ${names.value(scalar.name, "Converter").name}: ${converter} = ${imported};`,
    ];
  });
  return file.finish(sections, imports);
}

function specifier({ schema, options }: Project, { module }: CustomScalar): string {
  if (!/^\.\.?\//.test(module)) return module;
  const { output, importExtension } = schema.settings;
  const root = options.root ?? "";
  const path = relative(resolve(root, output), resolve(root, module)).replaceAll("\\", "/");
  const extension = importExtension === "none" ? "" : `.${importExtension}`;
  return `${path.startsWith("../") ? "" : "./"}${path.replace(/\.[jt]s$/, extension)}`;
}
