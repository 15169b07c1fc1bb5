import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { ConnectionError, messageOf } from "../../errors.js";
import type { ReadAnswer, ReadRequest, WorkerSettings } from "./read-worker.js";

/** One worker thread. It keeps the process alive only while it is asked something. */
export class ReadThread {
  readonly #worker: Worker;
  readonly #exited: Promise<unknown>;
  #pending: { resolve(result: unknown): void; reject(error: unknown): void } | undefined;
  #alive = true;

  private constructor(settings: WorkerSettings) {
    this.#worker = createWorker(settings)
      .on("message", (answer: ReadAnswer) => this.#receive(answer))
      .on("error", (error) => this.#die(error));
    this.#exited = new Promise((resolve) => this.#worker.once("exit", resolve)).then((status) =>
      this.#die(new Error(`it exited with status ${String(status)}.`)),
    );
  }

  static async start(settings: WorkerSettings): Promise<ReadThread> {
    const thread = new ReadThread(settings);
    await thread.#nextAnswer();
    return thread;
  }

  get alive(): boolean {
    return this.#alive;
  }

  async ask(request: ReadRequest): Promise<unknown> {
    this.#worker.postMessage(request);
    return this.#nextAnswer();
  }

  async close(): Promise<void> {
    this.#worker.ref();
    this.#worker.postMessage("close");
    await this.#exited;
  }

  #nextAnswer(): Promise<unknown> {
    this.#worker.ref();
    return new Promise((resolve, reject) => (this.#pending = { resolve, reject }));
  }

  #receive(answer: ReadAnswer): void {
    this.#worker.unref();
    if ("result" in answer) return this.#pending?.resolve(answer.result);
    const { message, code, outOfRange } = answer.failure;
    this.#pending?.reject(
      outOfRange ? new RangeError(message) : Object.assign(new Error(message), { code }),
    );
  }

  #die(cause: unknown): void {
    this.#alive = false;
    const message = `A worker thread of the parallel mode stopped: ${messageOf(cause)}`;
    this.#pending?.reject(new ConnectionError(message, { cause }));
  }
}

function createWorker(workerData: WorkerSettings): Worker {
  const program = workerProgram();
  // The main thread's flags, such as --eval or --inspect, are not meant for this one.
  const options = { workerData, execArgv: [] };
  if (program.endsWith(".js")) return new Worker(program, options);
  // Run from source: a worker does not inherit the main thread's TypeScript loader.
  const path = JSON.stringify(program);
  const loader = `const load = require("node:module").createRequire(${path});
    load("tsx/cjs"); load(${path});`;
  return new Worker(loader, { ...options, eval: true });
}

function workerProgram(): string {
  // In a CommonJS bundle there is no such URL.
  const here: string | undefined = import.meta.url;
  const path = here && fileURLToPath(here).replace(/[^\\/]+(\.[jt]s)$/, "read-worker$1");
  if (path && /read-worker\.[jt]s$/.test(path) && existsSync(path)) return path;
  throw new ConnectionError(
    "parallel starts its worker threads from a file of the dsmc package, and a bundle does not " +
      "hold that file. Leave dsmc out of the bundle (esbuild: --external:dsmc), or turn parallel off.",
  );
}
