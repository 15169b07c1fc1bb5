import type { Enum } from "../schema/schema.js";
import type { EmittedFile } from "./code/source-file.js";
import { blockObject, docComment, objectKey, quote, quoteAll, union } from "./code/text.js";
import { openModule, type Context, type Project } from "./context.js";

export function emitEnums(project: Project): EmittedFile {
  const context = openModule(project, "enums");
  return context.file.finish(
    [...project.schema.enums.values()].flatMap((each) => sections(context, each)),
  );
}

function sections({ file, names }: Context, { name, doc, members }: Enum): string[] {
  const identifier = names.of(name).name;
  const entries = members.map(
    (member) => `${docComment(member.doc)}${objectKey(member.name)}: ${quote(member.name)}`,
  );
  const stored = members.map((member) =>
    member.value === member.name ? quote(member.name) : quoteAll([member.name, member.value]),
  );
  return [
    `${docComment(doc)}export type ${identifier} = ${union(members.map((member) => quote(member.name)))};`,
    `export const ${identifier} = ${blockObject(entries)} as const;`,
    `export const ${names.value(name, "Members").name}: ${file.runtimeType("EnumMembers")} = [${stored.join(", ")}];`,
  ];
}
