// For esbuild, which copies no file unless it is configured to, but can embed one.

export async function wasmSource(): Promise<URL | Uint8Array | undefined> {
  try {
    // @ts-expect-error Only the bundler knows this kind of module.
    const file = await import("@sqlite.org/sqlite-wasm/sqlite3.wasm", { with: { type: "bytes" } });
    return file.default;
  } catch {
    // Without the `try`, a page that opens no database could not be bundled without the package.
    return undefined;
  }
}
