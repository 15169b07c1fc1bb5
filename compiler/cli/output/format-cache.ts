import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/**
 * Remembers what formatting gave for each input, as digests. Where the file on disk is that
 * result, it need not be formatted again. Losing the cache costs only time.
 */
export class FormatCache {
  readonly #path: string;
  readonly #earlier: ReadonlySet<string>;
  readonly #current = new Set<string>();

  constructor(outputFolder: string) {
    this.#path = join(cacheFolder(outputFolder), digest(outputFolder).slice(0, 16));
    this.#earlier = new Set(readOrEmpty(this.#path).split("\n"));
  }

  has(input: string, output: string): boolean {
    const key = digest(input, output);
    if (this.#earlier.has(key)) this.#current.add(key);
    return this.#earlier.has(key);
  }

  add(input: string, output: string): void {
    this.#current.add(digest(input, output));
  }

  save(): void {
    if ([...this.#current].every((key) => this.#earlier.has(key))) return;
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      writeFileSync(this.#path, [...this.#current].join("\n"));
    } catch {
      // node_modules may be read-only.
    }
  }
}

function cacheFolder(folder: string): string {
  const modules = join(folder, "node_modules");
  if (existsSync(modules)) return join(modules, ".cache", "dsmc");
  const parent = dirname(folder);
  return parent === folder ? join(tmpdir(), "dsmc-cache") : cacheFolder(parent);
}

function digest(...texts: readonly string[]): string {
  const hash = createHash("sha256");
  for (const text of texts) hash.update(text).update("\0");
  return hash.digest("hex");
}

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
