// What the command and the page can ask of an import or an export, and what they are told.
import type { FieldProblem } from "../../../runtime/for-compiler.js";

export const FORMATS = ["csv", "json", "jsonl"] as const;
export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export const DECIMAL_MARKS = ["point", "comma"] as const;

export type Format = (typeof FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What is left out is found from the file. */
export interface ImportOptions {
  readonly format?: Format;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly dates?: DateOrder;
  readonly decimal?: DecimalMark;
  /** Of the times that name none. The default is UTC. */
  readonly timeZone?: string;
  /** A row whose key is taken changes the stored one. */
  readonly update?: boolean;
  readonly ignoreUnknown?: boolean;
  readonly dryRun?: boolean;
}

export interface ImportProblem extends FieldProblem {
  readonly line: number;
  /** Counted from 1, since one line of JSON may hold many. */
  readonly row: number;
}

/** Where there is a bad row, nothing was stored. */
export interface ImportReport {
  readonly rows: number;
  readonly badRows: number;
  /** The first of them. */
  readonly problems: readonly ImportProblem[];
  /** What was assumed about the file. */
  readonly notes: readonly string[];
}

export interface Progress {
  readonly rows: number;
  /** From 0 to 1. */
  readonly done: number;
}

const EXTENSIONS: ReadonlyMap<string, Format> = new Map([
  ["csv", "csv"],
  ["tsv", "csv"],
  ["json", "json"],
  ["jsonl", "jsonl"],
  ["ndjson", "jsonl"],
]);

export function formatOfName(fileName: string): Format | undefined {
  return EXTENSIONS.get(/\.([^.]+)$/.exec(fileName)?.[1]?.toLowerCase() ?? "");
}
