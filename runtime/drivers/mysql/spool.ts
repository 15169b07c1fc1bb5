import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Cursor, ResultColumn } from "../../contracts/connection.js";
import type { RawRow } from "../../values/codec.js";
import type { RowSink } from "./client.js";

const ROWS_IN_MEMORY = 10_000;

/**
 * A whole result, read ahead because a connection can run nothing else until its last row is in.
 * What is past the first rows waits in a file that has no name, and so goes with the process.
 */
export class Spool implements Cursor, RowSink {
  readonly #batchSize: number;
  /** A batch, or its length in the file. */
  #batches: (RawRow[] | number)[] = [];
  #filling: RawRow[] = [];
  #columns: readonly ResultColumn[] = [];
  #taken = 0;
  #file: number | undefined;
  #position = 0;

  constructor(batchSize: number) {
    this.#batchSize = batchSize;
  }

  describe(columns: readonly ResultColumn[]): void {
    this.#columns = columns;
  }

  columns(): readonly ResultColumn[] {
    return this.#columns;
  }

  add(row: RawRow): void {
    if (this.#filling.push(row) < this.#batchSize) return;
    const fits = this.#batches.length * this.#batchSize < ROWS_IN_MEMORY;
    this.#batches.push(fits ? this.#filling : this.#write(this.#filling));
    this.#filling = [];
  }

  next(): RawRow[] {
    const batch = this.#batches[this.#taken];
    if (batch === undefined) return this.#filling.splice(0);
    this.#batches[this.#taken++] = 0;
    return typeof batch === "number" ? this.#read(batch) : batch;
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
    this.#batches = [];
    this.#filling = [];
  }

  #write(batch: RawRow[]): number {
    if (this.#file === undefined) {
      const path = join(tmpdir(), `dsm-rows-${randomUUID()}`);
      this.#file = openSync(path, "wx+", 0o600);
      unlinkSync(path);
    }
    const bytes = serialize(batch);
    writeFileSync(this.#file, bytes);
    return bytes.length;
  }

  #read(length: number): RawRow[] {
    const bytes = Buffer.alloc(length);
    this.#position += readSync(this.#file as number, bytes, 0, length, this.#position);
    return deserialize(bytes) as RawRow[];
  }
}
