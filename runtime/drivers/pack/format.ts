// A pack's bytes, as docs/limits.md describes them.
import { platform } from "../../contracts/platform.js";
import { isRecord } from "../../util/objects.js";

export const PACK_EXTENSION = ".dsmpack";

const VERSION = 1;
const FIRST_LINE = /^dsmc pack (\d{1,9})\r?\n/;

/** A whole number stands for an INTEGER, and any other for a REAL. */
export type Cell = null | string | number | [type: "integer" | "real" | "blob", text: string];

export interface PackedTable {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export interface Pack {
  readonly structure: readonly string[];
  readonly tables: readonly PackedTable[];
  /** Made after the rows are in, since what they did is in the rows already. */
  readonly triggers: readonly string[];
}

export async function encodePack(pack: Pack): Promise<Uint8Array> {
  const body = new Blob([JSON.stringify(pack)]).stream().pipeThrough(new CompressionStream("gzip"));
  const file = new Blob([`dsmc pack ${VERSION}\n`, await new Response(body).blob()]);
  return new Uint8Array(await file.arrayBuffer());
}

/** Its errors' messages follow the pack's name. */
export async function decodePack(bytes: Uint8Array): Promise<Pack> {
  const start = new TextDecoder().decode(bytes.subarray(0, 32));
  const [line, version] = FIRST_LINE.exec(start) ?? [];
  if (line === undefined) {
    const found = /^\s*</.test(start) ? "it is a web page, not a pack" : "it is not a pack";
    throw new Error(`${found}. Make one with \`dsmc data pack\`.`);
  }
  if (Number(version) !== VERSION) {
    throw new Error(`it is in format ${version}, which needs a newer dsmc.`);
  }
  try {
    const body = new Blob([bytes.slice(line.length)]).stream();
    const pack = await new Response(body.pipeThrough(new DecompressionStream("gzip"))).json();
    if (isPack(pack)) return pack;
  } catch {
    // Each host has its own words for a stream that is cut short, or fails its checksum.
  }
  throw new Error("it is damaged or cut short. Pack it again, and copy it as a binary file.");
}

export function cellOf(value: unknown): Cell {
  if (value instanceof Uint8Array) return ["blob", platform.toBase64(value)];
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : ["integer", String(value)];
  }
  if (typeof value !== "number") return value as string | null;
  if (Number.isFinite(value) && !Number.isInteger(value)) return value;
  return ["real", Object.is(value, -0) ? "-0" : String(value)];
}

export function valueOf(cell: Cell): unknown {
  if (typeof cell === "number") return Number.isInteger(cell) ? BigInt(cell) : cell;
  if (cell === null || typeof cell === "string") return cell;
  const [type, text] = cell;
  if (type === "blob") return platform.fromBase64(text);
  return type === "integer" ? BigInt(text) : Number(text);
}

function isListOf(value: unknown, isItem: (item: unknown) => boolean): value is unknown[] {
  return Array.isArray(value) && value.every(isItem);
}

function isPack(pack: unknown): pack is Pack {
  // Any other statement, such as ATTACH, could reach beyond the pack's own database.
  const isDefinition = (sql: unknown): boolean => typeof sql === "string" && /^create\s/i.test(sql);
  return (
    isRecord(pack) &&
    isListOf(pack.structure, isDefinition) &&
    isListOf(pack.triggers, isDefinition) &&
    isListOf(pack.tables, isTable)
  );
}

function isTable(table: unknown): boolean {
  if (!isRecord(table) || typeof table.name !== "string") return false;
  const { columns, rows } = table;
  return (
    isListOf(columns, (name) => typeof name === "string") &&
    isListOf(rows, (row) => isListOf(row, isCell) && row.length === columns.length)
  );
}

function isCell(cell: unknown): boolean {
  if (!Array.isArray(cell)) return cell === null || /^(string|number)$/.test(typeof cell);
  const [type, text] = cell as unknown[];
  if (cell.length !== 2 || typeof text !== "string") return false;
  if (type === "integer") return /^-?\d+$/.test(text);
  if (type === "real") return /^-?(\d[\d.e+]*|Infinity)$/.test(text) && !Number.isNaN(Number(text));
  return type === "blob" && text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text);
}
