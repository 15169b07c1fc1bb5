/** A call takes only so many arguments. */
const SLICE = 8192;

export function toBase64(bytes: Uint8Array, alphabet: "base64" | "base64url" = "base64"): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += SLICE) {
    binary += String.fromCharCode(...bytes.subarray(at, at + SLICE));
  }
  const text = btoa(binary);
  if (alphabet === "base64") return text;
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Skips what is in neither alphabet, as Node does: the caller finds out that the bytes are wrong. */
export function fromBase64(text: string): Uint8Array {
  const digits = text
    .replaceAll("-", "+")
    .replaceAll("_", "/")
    .replace(/=.*|[^A-Za-z\d+/]/gs, "");
  const binary = atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
