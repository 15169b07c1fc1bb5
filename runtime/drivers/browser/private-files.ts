// The origin's private file system. Only a worker can write to it in place, and flush.
import { ConnectionError, DatabaseError, type DataError } from "../../errors.js";

/** By their places in `open`. */
type File = 0 | 1;

export type Step =
  | [step: "open", folder: string, files: readonly string[], creates: boolean]
  | [step: "close"]
  | [step: "read", file: File, at: number, length?: number]
  | [step: "write", file: File, at: number, bytes: Uint8Array]
  | [step: "truncate", file: File, size: number]
  | [step: "flush", file: File];

/** As text, since no way to bundle a worker works in every bundler without configuration. */
const PROGRAM = `let files = [];
const steps = {
  async open(name, names, create) {
    const all = await (await navigator.storage.getDirectory()).getDirectoryHandle("dsmc", { create });
    const folder = await all.getDirectoryHandle(name, { create });
    steps.close();
    for (const each of names)
      files.push(await (await folder.getFileHandle(each, { create })).createSyncAccessHandle());
  },
  close: () => files.splice(0).forEach((file) => file.close()),
  read(file, at, length = Infinity) {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, files[file].getSize() - at)));
    if (bytes.length && files[file].read(bytes, { at }) !== bytes.length) throw Error("A read fell short.");
    return bytes;
  },
  write(file, at, bytes) {
    if (files[file].write(bytes, { at }) !== bytes.length) throw { name: "QuotaExceededError" };
  },
  truncate: (file, size) => files[file].truncate(size),
  flush: (file) => files[file].flush(),
};
onmessage = async ({ data }) => {
  try {
    const results = [];
    for (const [step, ...values] of data) results.push(await steps[step](...values));
    postMessage({ results }, results.flatMap((each) => each?.buffer ?? []));
  } catch ({ name, message }) {
    postMessage({ failure: { name, message } });
  }
};`;

interface Answer {
  readonly results: Uint8Array[];
  readonly failure?: { readonly name: string; readonly message: string };
}

declare class Worker {
  constructor(url: string);
  onmessage: (event: { data: Answer }) => void;
  onerror: () => void;
  postMessage(steps: readonly Step[]): void;
  terminate(): void;
}

/** A browser's own failure, by the name of its DOMException. */
export class StorageFailure extends Error {}

export class PrivateFiles {
  readonly #program = URL.createObjectURL(new Blob([PROGRAM], { type: "text/javascript" }));
  #worker: Worker | undefined;

  /** One call at a time. Stops at the first step that fails. Each `read` has its bytes returned. */
  run(...steps: Step[]): Promise<Uint8Array[]> {
    return this.runAll(steps);
  }

  runAll(steps: readonly Step[]): Promise<Uint8Array[]> {
    return new Promise((resolve, reject) => {
      const worker = (this.#worker ??= new Worker(this.#program));
      worker.onmessage = ({ data: { results, failure } }) =>
        failure ? reject(Object.assign(new StorageFailure(), failure)) : resolve(results);
      worker.onerror = () => {
        this.#worker = undefined;
        const advice = "A Content-Security-Policy must have `worker-src blob:`.";
        reject(new StorageFailure(`Its worker did not start. ${advice}`));
      };
      worker.postMessage(steps);
    });
  }

  stop(): void {
    this.#worker?.terminate();
    URL.revokeObjectURL(this.#program);
  }
}

export function explainStorage(cause: Error, name: string): DataError {
  if (cause.name === "QuotaExceededError") {
    return new DatabaseError(
      `The browser's storage for this site is full, so nothing was written to ${name}. Free some space.`,
      { cause },
    );
  }
  const reason = cause.name === "NotFoundError" ? "There is no such database." : cause.message;
  return new ConnectionError(`The browser refused its storage for ${name}: ${reason}`, { cause });
}
