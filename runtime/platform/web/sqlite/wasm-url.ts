// For bundlers that copy a file which `new URL` names. Others get wasm-bytes.ts in its place.
// The package's own URL is relative, and Vite's development server moves its code.

export async function wasmSource(): Promise<URL | Uint8Array | undefined> {
  // Only inside a `try` does Turbopack let the package be missing, as it is for most apps.
  try {
    return new URL("@sqlite.org/sqlite-wasm/sqlite3.wasm", import.meta.url);
  } catch {
    return undefined;
  }
}
