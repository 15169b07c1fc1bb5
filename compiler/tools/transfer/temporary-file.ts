import { createWriteStream, rmSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";

/** An import may read its file twice, which an upload or a pipe does not allow. */
export async function withTemporaryFile<Result>(
  content: AsyncIterable<Uint8Array>,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "dsmc-import-"));
  // Ctrl-C ends the process without unwinding.
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once("exit", remove);
  try {
    const path = join(folder, "rows");
    await pipeline(content, createWriteStream(path));
    return await work(path);
  } finally {
    process.off("exit", remove);
    remove();
  }
}
