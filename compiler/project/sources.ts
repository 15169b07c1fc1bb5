import type { SourceFile } from "../../grammar/source.js";
import { createDiagnostic, type Diagnostic } from "../diagnostics/index.js";
import { decodeText, withUnixLineEnds } from "./decode.js";
import type { Project } from "./discover.js";
import type { ProjectHost } from "./host.js";

export interface Sources {
  readonly sources: readonly SourceFile[];
  /** About files that could not be decoded. They are among the sources, as far as they could. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface ReadSource {
  readonly source: SourceFile;
  readonly diagnostic?: Diagnostic;
}

export function readSources(host: ProjectHost, project: Project): Sources {
  const read = project.files.flatMap((path) => readSource(host, path) ?? []);
  return {
    sources: read.map(({ source }) => source),
    diagnostics: read.flatMap(({ diagnostic }) => diagnostic ?? []),
  };
}

/** A saved file gets Unix line ends. An editor's text is left as it is, so that offsets agree. */
export function readSource(host: ProjectHost, path: string): ReadSource | undefined {
  const content = host.readFile(path);
  if (content === undefined) return undefined;
  if (typeof content === "string") return { source: { path, text: content } };

  const { text, encoding, problem } = decodeText(content);
  const source = { path, text: withUnixLineEnds(text) };
  if (!problem) return { source };
  const start = withUnixLineEnds(text.slice(0, problem.offset)).length;
  const location = { file: path, start, end: start + 1 };
  const diagnostic =
    problem.kind === "binary"
      ? createDiagnostic("not-text", location, {})
      : createDiagnostic("invalid-encoding", location, { encoding, byte: problem.byte });
  return { source, diagnostic };
}
