export type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE";

export interface DecodedText {
  /** Without a byte-order mark. What could not be decoded is U+FFFD. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly problem?: DecodingProblem;
}

export type DecodingProblem =
  /** `offset` is the place in `text`; `byte` is the first one that makes no sense there. */
  | { readonly kind: "invalid"; readonly offset: number; readonly byte: number }
  /** UTF-32, or not text at all. */
  | { readonly kind: "binary"; readonly offset: number };

const REPLACEMENT = "\uFFFD";
const MORE_THAN_STRAY = 4;

/** The one place where the bytes of a user's file become text. */
export function decodeText(content: Uint8Array | string): DecodedText {
  if (typeof content === "string") return { text: withoutMark(content), encoding: "UTF-8" };
  const encoding = detectEncoding(content);
  const marked = decode(content, encoding);
  const text = withoutMark(marked);
  const zero = text.indexOf("\0");
  if (zero >= 0) return { text, encoding, problem: { kind: "binary", offset: zero } };
  const invalid = firstInvalid(content, marked, encoding);
  if (!invalid) return { text, encoding };
  const offset = invalid.offset - (marked.length - text.length);
  return { text, encoding, problem: { kind: "invalid", offset, byte: invalid.byte } };
}

export function withUnixLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** With any byte-order mark. A buffer gives the same as a decoder, several times sooner. */
function decode(bytes: Uint8Array, encoding: Encoding): string {
  if (encoding !== "UTF-8") return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

/** Tools that each add a mark can leave several. */
export function withoutMark(text: string): string {
  return text.replace(/^\uFEFF+/, "");
}

function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "UTF-16LE";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "UTF-16BE";
  if (!bytes.includes(0)) return "UTF-8";
  // In UTF-16 each ASCII character has a zero byte, always on the same side.
  let littleEndian = 0;
  let bigEndian = 0;
  for (let index = 0; index + 1 < bytes.length; index += 2) {
    if (bytes[index + 1] === 0 && bytes[index] !== 0) littleEndian++;
    if (bytes[index] === 0 && bytes[index + 1] !== 0) bigEndian++;
  }
  if (Math.max(littleEndian, bigEndian) < MORE_THAN_STRAY) return "UTF-8";
  return littleEndian >= bigEndian ? "UTF-16LE" : "UTF-16BE";
}

/** Finds the first U+FFFD that the decoder made up, passing over those that the file spells out. */
function firstInvalid(
  bytes: Uint8Array,
  text: string,
  encoding: Encoding,
): { offset: number; byte: number } | undefined {
  const spelled = {
    "UTF-8": [0xef, 0xbf, 0xbd],
    "UTF-16LE": [0xfd, 0xff],
    "UTF-16BE": [0xff, 0xfd],
  };
  let position = 0;
  let previous = 0;
  for (let offset = text.indexOf(REPLACEMENT); offset >= 0;) {
    const passed = text.slice(previous, offset);
    position += encoding === "UTF-8" ? Buffer.byteLength(passed) : passed.length * 2;
    if (spelled[encoding].some((byte, index) => bytes[position + index] !== byte)) {
      return { offset, byte: bytes[position] ?? 0 };
    }
    previous = offset;
    offset = text.indexOf(REPLACEMENT, offset + 1);
  }
  return undefined;
}
