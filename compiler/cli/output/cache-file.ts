import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Something that one compile leaves for the next. Losing it costs only time. */
export class CacheFile {
  readonly #path: string;

  constructor(outputFolder: string, kind: string) {
    this.#path = join(cacheFolder(outputFolder), `${digest(outputFolder).slice(0, 16)}.${kind}`);
  }

  read(): string {
    try {
      return readFileSync(this.#path, "utf8");
    } catch {
      return "";
    }
  }

  write(text: string): void {
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      writeFileSync(this.#path, text);
    } catch {
      // node_modules may be read-only.
    }
  }
}

export function digest(...texts: readonly string[]): string {
  const hash = createHash("sha256");
  for (const text of texts) hash.update(text).update("\0");
  return hash.digest("hex");
}

function cacheFolder(folder: string): string {
  const modules = join(folder, "node_modules");
  if (existsSync(modules)) return join(modules, ".cache", "dsmc");
  const parent = dirname(folder);
  return parent === folder ? join(tmpdir(), "dsmc-cache") : cacheFolder(parent);
}
