import {
  formatOfName,
  type ImportOptions,
  type ImportReport,
  type Progress,
} from "../../../transfer/formats.js";
import type { ImportEvent } from "../../protocol.js";
import { addressOf, post, RequestFailed } from "../api.js";

/** Sends a file to be imported. Aborting before the report has come rolls the import back. */
export async function upload(
  table: string,
  file: File,
  options: ImportOptions,
  { signal, onProgress }: { signal: AbortSignal; onProgress: (progress: Progress) => void },
): Promise<{ report: ImportReport; undo?: number }> {
  // A browser will not read a file that has been saved again since it was chosen.
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new RequestFailed({ message: "The file has changed or moved. Choose it again." });
    });
  const settings = JSON.stringify({ format: formatOfName(file.name), ...options });
  const response = await post(addressOf("/import", { table, options: settings }), {
    body: file,
    signal,
  });
  const reader = (response.body as ReadableStream<BufferSource>)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let unfinished = "";
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined)
      throw new RequestFailed({ message: "The import broke off before it was done." });
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      const event = JSON.parse(line) as ImportEvent;
      if ("report" in event) return event;
      if ("refusal" in event) throw new RequestFailed(event.refusal);
      onProgress(event.progress);
    }
  }
}
