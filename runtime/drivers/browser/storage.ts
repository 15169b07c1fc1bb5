import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";
import { ignoringFailure } from "../../contracts/plain-sql.js";
import { ConnectionError, DataError } from "../../errors.js";
import { BLOCK, Image } from "../../platform/web/sqlite/image.js";
import { sleep } from "../../util/deadline.js";
import { hasWebLocks, Lease } from "./lease.js";
import { checkHeader, HEADER_BYTES, newHeader, readFrames, writeFrame } from "./log-format.js";
import { explainStorage, PrivateFiles, type Step } from "./private-files.js";

const FILES = ["database", "log"];
const DATABASE = 0;
const LOG = 1;
/** Past this, the log is folded into the file, and other tabs read that whole again. */
const LONGEST_LOG = 4 << 20;

/**
 * A database's image, and its lasting copy: a file, and a log of the commits that it lacks. Each
 * tab has an image of its own. One at a time has the files open, and one at a time may write.
 * Calls must not overlap.
 */
export class Storage {
  readonly image = new Image();
  readonly name: string;
  /** Has SQLite forget what it read, where the image changes in a way that it could overlook. */
  forget: () => void = () => {};
  readonly #options: DriverOptions;
  readonly #timeout: number;
  readonly #files: PrivateFiles;
  readonly #fileLease: Lease;
  readonly #writeLease: Lease;
  readonly #commits: InstanceType<typeof BroadcastChannel>;
  /** The log that the image follows, how far, and which blocks are in that part. */
  #header: Uint8Array | undefined;
  #end = HEADER_BYTES;
  readonly #logged = new Set<number>();
  #hasTornEnd = false;
  #isOpen = false;
  #isCurrent = false;

  constructor(name: string, options: DriverOptions) {
    if (!hasWebLocks()) {
      throw new ConnectionError(
        `The browser has no storage for ${name} here: the page must come from https: or localhost.`,
      );
    }
    this.name = name;
    this.image.isWritable = false;
    this.#options = options;
    const timeout = (this.#timeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT);
    this.#files = new PrivateFiles();
    this.#commits = new BroadcastChannel(`dsmc commits ${name}`);
    this.#writeLease = new Lease({
      name: `dsmc writer ${name}`,
      timeout,
      waitsFor: `a transaction on ${name} in another tab or connection`,
    });
    this.#fileLease = new Lease({
      name: `dsmc files ${name}`,
      timeout,
      waitsFor: `another tab or connection that has ${name} open`,
      leave: () => {
        this.#isOpen = this.#isCurrent = false;
        return ignoringFailure(() => this.#files.run(["close"]));
      },
    });
  }

  /** While this tab has the files open, no other can have committed. */
  get isCurrent(): boolean {
    return this.#isCurrent && this.#fileLease.touch();
  }

  /** Brings the image up to date. With `writes`, no other tab commits until `leave`. */
  async enter(writes: boolean): Promise<void> {
    try {
      if (writes) {
        await this.#writeLease.take();
        this.image.isWritable = true;
      }
      if (!this.isCurrent) await this.#withFiles(() => this.#catchUp());
    } catch (error) {
      this.leave();
      throw this.#explain(error);
    }
  }

  /** Makes what was written to the image last. Where that fails, the image is as it was before. */
  async save(): Promise<void> {
    try {
      await this.#withFiles(() => this.#append());
    } catch (error) {
      throw this.#explain(error);
    } finally {
      this.leave();
    }
  }

  /** Undoes what was not saved. */
  leave(): void {
    this.#undo();
    if (this.image.isWritable) this.#writeLease.put();
    this.image.isWritable = false;
  }

  /** Returns what ends the listening. */
  onCommit(listener: () => void): () => void {
    this.#commits.onmessage = listener;
    return () => (this.#commits.onmessage = () => {});
  }

  async close(): Promise<void> {
    this.#commits.close();
    await Promise.all([this.#fileLease.close(), this.#writeLease.close()]);
    this.#files.stop();
  }

  async #withFiles(work: () => Promise<void>): Promise<void> {
    await this.#fileLease.take();
    try {
      if (!this.#isOpen) await this.#open();
      await work();
    } catch (error) {
      // The handles may be spoilt, as they are once the user has cleared the site's data.
      this.#isOpen = this.#isCurrent = false;
      throw error;
    } finally {
      this.#fileLease.put();
    }
  }

  /** A dead tab's locks may be freed a moment before its files are. */
  async #open(): Promise<void> {
    const folder = encodeURIComponent(this.name);
    for (const deadline = performance.now() + this.#timeout; !this.#isOpen;) {
      try {
        await this.#files.run(["open", folder, FILES, !this.#options.readOnly]);
        this.#isOpen = true;
      } catch (error) {
        const isHeld = /^(NoModificationAllowed|InvalidState)Error$/.test((error as Error).name);
        if (!isHeld || performance.now() > deadline) throw error;
        await sleep(10);
      }
    }
  }

  /** The commits that the image lacks, or nothing where the log is not the one that it follows. */
  async #readOn(): Promise<Uint8Array | undefined> {
    const [header, rest] = await this.#files.run(
      ["read", LOG, 0, HEADER_BYTES],
      ["read", LOG, this.#end],
    );
    return header!.join() === this.#header?.join() ? rest : undefined;
  }

  async #catchUp(): Promise<void> {
    const news = await this.#readOn();
    if (news) return this.#replay(news);
    const [file, log] = await this.#files.run(["read", DATABASE, 0], ["read", LOG, 0]);
    const header = log!.length < HEADER_BYTES ? undefined : log!.slice(0, HEADER_BYTES);
    if (header) checkHeader(header, this.name);
    this.#follow(header);
    this.forget();
    this.image.replace(file!);
    this.image.settle();
    this.#replay(log!.subarray(HEADER_BYTES));
  }

  #replay(log: Uint8Array): void {
    const start = this.#end;
    for (const [changes, length] of this.#header ? readFrames(this.#header, log) : []) {
      this.image.apply(changes);
      this.#advance(changes.blocks.keys(), length);
    }
    this.#hasTornEnd = start + log.length > this.#end;
    this.#isCurrent = true;
  }

  async #append(): Promise<void> {
    if (!this.#isCurrent && this.#header && !(await this.#readOn())) {
      throw new ConnectionError(`The browser cleared ${this.name} during this transaction.`);
    }
    if (!this.#header) await this.#startLog();
    const changes = this.image.changes();
    const frame = writeFrame(this.#header!, changes);
    const cut: Step = ["truncate", LOG, this.#end];
    const steps: Step[] = [...(this.#hasTornEnd ? [cut] : []), ["write", LOG, this.#end, frame]];
    if (!/off|normal/.test(this.#options.synchronous ?? "")) steps.push(["flush", LOG]);
    // First, or a tab that dies in between would tell nobody. Listeners wait for the files anyway.
    this.#commits.postMessage(null);
    try {
      await this.#files.runAll(steps);
    } catch (error) {
      this.#undo();
      await ignoringFailure(() => this.#files.run(cut).then(() => this.#fold()));
      throw error;
    }
    this.image.settle();
    this.#advance(changes.blocks.keys(), frame.length);
    this.#hasTornEnd = false;
    this.#isCurrent = true;
    // The commit stands whether or not there is room for this.
    if (this.#end > LONGEST_LOG) await this.#fold().catch(() => (this.#isCurrent = false));
  }

  /** Until the new header is written, the log still holds all that this puts in the file. */
  async #fold(): Promise<void> {
    const { size, blocks } = this.image.changes(this.#logged);
    const writes = [...blocks].map(([at, block]): Step => ["write", DATABASE, at * BLOCK, block]);
    // Its size first, so that a file which has no room takes none.
    await this.#files.runAll([["truncate", DATABASE, size], ...writes, ["flush", DATABASE]]);
    await this.#startLog();
  }

  async #startLog(): Promise<void> {
    const header = newHeader();
    await this.#files.run(
      ["write", LOG, 0, header],
      ["flush", LOG],
      ["truncate", LOG, HEADER_BYTES],
    );
    this.#follow(header);
  }

  #follow(header: Uint8Array | undefined): void {
    this.#header = header;
    this.#end = HEADER_BYTES;
    this.#logged.clear();
  }

  #advance(blocks: Iterable<number>, bytes: number): void {
    for (const number of blocks) this.#logged.add(number);
    this.#end += bytes;
  }

  #undo(): void {
    if (!this.image.isChanged) return;
    this.image.undo();
    this.forget();
  }

  #explain(error: unknown): DataError {
    return error instanceof DataError ? error : explainStorage(error as Error, this.name);
  }
}
