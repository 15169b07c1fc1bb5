import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { parse } from "../../../grammar/index.js";
import { messageOf } from "../../../runtime/for-compiler.js";
import { check } from "../../check/index.js";
import { dialects } from "../../dialects/index.js";
import { formatSchema } from "../../ide/format.js";
import { projectsNear } from "../../project/discover.js";
import { nodeHost } from "../../project/node-host.js";
import { readSource } from "../../project/sources.js";
import { countOf } from "../../util/wording.js";
import { Failure } from "../failure.js";
import { locateProject, showDiagnostics } from "../load-project.js";
import { replaceFile } from "../replace-file.js";
import { displayPath, print } from "../terminal.js";

type Outcome = "unchanged" | "changed" | "unreadable";

export async function run(path = ".", options: { readonly check?: boolean }): Promise<void> {
  const outcomes: Outcome[] = [];
  for (const file of filesAt(path)) outcomes.push(await formatFile(file, options.check === true));
  const files = (outcome: Outcome): number => outcomes.filter((it) => it === outcome).length;
  if (files("unreadable") > 0) {
    throw new Failure(`Left ${countOf(files("unreadable"), "file")} with errors unformatted.`);
  }
  if (options.check && files("changed") > 0) {
    throw new Failure(`Run \`dsmc format\` to format ${countOf(files("changed"), "file")}.`);
  }
  if (files("changed") === 0) print(`${countOf(outcomes.length, "file")} already formatted.`);
}

/** A file stands for itself. Formatting needs no whole project, so a folder may hold several. */
function filesAt(path: string): readonly string[] {
  const absolute = resolve(path);
  const isFolder = statSync(absolute, { throwIfNoEntry: false })?.isDirectory();
  const near = isFolder ? projectsNear(nodeHost, absolute).flatMap(({ files }) => files) : [];
  if (near.length > 0) return near;
  // This explains a path that is missing, is no schema or holds none.
  locateProject(path);
  return [absolute];
}

async function formatFile(path: string, onlyCheck: boolean): Promise<Outcome> {
  const { source, diagnostic } = readSource(nodeHost, path)!;
  const parsed = parse(source);
  if (diagnostic || parsed.errors.length > 0) {
    const isSyntax = ({ code }: { code: string }): boolean =>
      parsed.errors.some(({ kind }) => kind === code);
    showDiagnostics(
      diagnostic ? [diagnostic] : check([parsed], dialects).diagnostics.filter(isSyntax),
      [source],
    );
    return "unreadable";
  }
  // Prettier is given the saved line ends, which `endOfLine: "auto"` keeps.
  const saved = readFileSync(path);
  const text = saved.includes("\r") ? source.text.replaceAll("\n", "\r\n") : source.text;
  const formatted = await formatSchema({ path, text }, { readSettings: true }).catch(
    (error: unknown) => {
      throw new Failure(`Prettier cannot format ${displayPath(path)}: ${messageOf(error)}`);
    },
  );
  if (saved.equals(Buffer.from(formatted))) return "unchanged";
  if (!onlyCheck) await replaceFile(path, formatted);
  print(`${onlyCheck ? "Not formatted:" : "Formatted"} ${displayPath(path)}`);
  return "changed";
}
