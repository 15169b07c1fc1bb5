import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { withoutMark } from "../../../project/decode.js";
import { countLineEnds, FileError } from "./file-error.js";

const HEAD_BYTES = 1 << 16;
const LEGACY = "windows-1252";

/** The one place where an imported file's bytes become text. It can be read more than once. */
export interface TextFile {
  /** Its first lines, the last perhaps cut short. */
  readonly head: string;
  /** Set where nothing in the file says what its encoding is. */
  readonly guessedEncoding: string | undefined;
  /** `onRead` is told how much has been read, from 0 to 1. */
  chunks(onRead?: (done: number) => void): AsyncGenerator<string, void>;
}

export async function openTextFile(path: string, wanted?: string): Promise<TextFile> {
  const { size } = await stat(path);
  const start = await buffer(createReadStream(path, { end: HEAD_BYTES - 1 }));
  const encoding = markedEncoding(start) ?? wanted ?? (await detectEncoding(path, start));
  // Always as a stream: otherwise Node 20 reads Windows-1252 as Latin-1.
  const head = withoutMark(decoderFor(encoding, false).decode(start, { stream: true }));
  if (head.startsWith("PK\x03\x04") || start.subarray(0, 4).toString("hex") === "d0cf11e0") {
    throw new FileError(
      "This is a workbook or an archive. Save the sheet as CSV, and import that.",
    );
  }
  // A value may hold a NUL, as one that MySQL or SQLite exported does. The first line cannot.
  if (encoding === "utf-8" ? /^[^\n]*\0/.test(head) : head.includes("\0")) {
    throw new FileError("This is not text in UTF-8 or UTF-16. Save it as CSV or JSON in UTF-8.");
  }
  return {
    head,
    guessedEncoding: encoding === LEGACY && wanted === undefined ? "Windows-1252" : undefined,
    chunks: (onRead) => decode(path, encoding, (bytes) => onRead?.(bytes / size)),
  };
}

async function* decode(
  path: string,
  encoding: string,
  onRead: (bytes: number) => void,
): AsyncGenerator<string, void> {
  const decoder = decoderFor(encoding, true);
  let bytes = 0;
  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      const text = decoder.decode(chunk, { stream: true });
      yield bytes === 0 ? withoutMark(text) : text;
      onRead((bytes += chunk.length));
    }
    yield decoder.decode();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new FileError(
      `Line ${await firstBadLine(path, encoding)} is not valid ${decoder.encoding.toUpperCase()}. ` +
        "Name the file's encoding with --encoding, or save it again as UTF-8.",
    );
  }
}

function decoderFor(encoding: string, fatal: boolean): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal });
  } catch {
    throw new FileError(`--encoding cannot be ${encoding}. Try utf-8, utf-16le or windows-1252.`);
  }
}

function markedEncoding(start: Buffer): string | undefined {
  const mark = start.subarray(0, 3).toString("hex");
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  return mark === "efbbbf" ? "utf-8" : undefined;
}

async function detectEncoding(path: string, start: Buffer): Promise<string> {
  // A header is mostly ASCII, where UTF-16 has a zero in every other byte.
  const zeros = [...start.subarray(0, 200).entries()].filter(([, byte]) => byte === 0);
  if (zeros.length >= 4) {
    const odd = zeros.filter(([at]) => at % 2 === 1);
    return odd.length * 2 >= zeros.length ? "utf-16le" : "utf-16be";
  }
  if (!(await isLegacy(path))) return "utf-8";
  await assertWestern(path);
  return LEGACY;
}

/** Western words have an accent here and there. Cyrillic, Greek or Chinese read so is all accents. */
const ALL_ACCENTS = /[\xa1-\xff]{4}/;
/** Bytes that Windows-1252 leaves unused, or Shift JIS's kana or kanji. */
const JAPANESE =
  /[\x81\x8d\x8f\x90\x9d]|(?:[\x82\x83][\x40-\xfc]){2}|(?:[\x88-\x9f][\x80-\xfc]){3}/;
const NOT_WESTERN = new RegExp(`${ALL_ACCENTS.source}|${JAPANESE.source}`);

async function assertWestern(path: string): Promise<void> {
  let line = 1;
  for await (const chunk of createReadStream(path, "latin1") as AsyncIterable<string>) {
    const at = chunk.search(NOT_WESTERN);
    line += countLineEnds(at < 0 ? chunk : chunk.slice(0, at));
    if (at < 0) continue;
    throw new FileError(
      `Line ${line} is neither UTF-8 nor, by its look, Windows-1252. Save the file as UTF-8, or ` +
        "name its code page, such as windows-1251 or gbk, with --encoding.",
    );
  }
}

/** Text in a code page is all but never valid UTF-8, so the first accents settle it. */
async function isLegacy(path: string): Promise<boolean> {
  const decoder = decoderFor("utf-8", false);
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    const accents = decoder.decode(chunk, { stream: true }).match(/\P{ASCII}/gu);
    if (!accents) continue;
    // UTF-8 with a few broken bytes is refused later, by line, and not misread as a whole.
    const broken = accents.filter((character) => character === "\ufffd").length;
    return !chunk.includes("\ufffd") && broken > accents.length * 0.75;
  }
  return decoder.decode() !== "";
}

async function firstBadLine(path: string, encoding: string): Promise<number> {
  const decoder = decoderFor(encoding, false);
  let line = 1;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    const [good = "", rest] = decoder.decode(chunk, { stream: true }).split("\ufffd", 2);
    line += countLineEnds(good);
    if (rest !== undefined) break;
  }
  return line;
}
