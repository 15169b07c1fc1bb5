import type { SourceFile } from "../../grammar/source.js";
import { createDiagnostic, type Diagnostic } from "../diagnostics/index.js";
import { decodeText, withUnixLineEnds } from "./decode.js";
import type { ProjectHost } from "./host.js";

export interface ReadSource {
  readonly source: SourceFile;
  readonly diagnostic?: Diagnostic;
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
