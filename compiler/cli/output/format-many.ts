import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { format, type Options } from "prettier";
import { messageOf } from "../../../runtime/for-compiler.js";
import { Failure } from "../failure.js";
import { displayPath } from "../terminal.js";

export interface FormatJob {
  readonly text: string;
  readonly options: Options & { readonly filepath: string };
}

/** With less text than this, a thread's start costs more than it saves. */
const CHARACTERS_PER_THREAD = 400_000;
const MOST_THREADS = 4;

// As text, so that it needs no file of its own beside the bundled command.
const WORKER = `
  const { parentPort, workerData: { prettier, jobs } } = require("node:worker_threads");
  import(prettier).then(async ({ format }) => {
    const texts = [];
    for (const { text, options } of jobs) texts.push(await format(text, options));
    parentPort.postMessage(texts);
  });`;

/** Formatting is most of a large project's first compile, so it is shared among threads. */
export async function formatMany(
  jobs: readonly FormatJob[],
  threads = threadsFor(jobs),
): Promise<string[]> {
  const size = Math.ceil(jobs.length / threads);
  const [own = [], ...others] = Array.from({ length: threads }, (_, index) =>
    jobs.slice(index * size, (index + 1) * size),
  );
  const elsewhere = others.map(formatInWorker);
  return (await Promise.all([formatHere(own), ...elsewhere])).flat();
}

function threadsFor(jobs: readonly FormatJob[]): number {
  const characters = jobs.reduce((sum, { text }) => sum + text.length, 0);
  const worthwhile = Math.max(1, Math.floor(characters / CHARACTERS_PER_THREAD));
  return Math.min(worthwhile, availableParallelism(), MOST_THREADS);
}

async function formatInWorker(jobs: readonly FormatJob[]): Promise<string[]> {
  try {
    const workerData = { prettier: import.meta.resolve("prettier"), jobs };
    const worker = new Worker(WORKER, { eval: true, execArgv: [], workerData });
    const [texts] = await once(worker, "message");
    void worker.terminate();
    return texts as string[];
  } catch {
    // A plugin that is an object cannot be sent. Any other fault comes again here, with its file.
    return formatHere(jobs);
  }
}

async function formatHere(jobs: readonly FormatJob[]): Promise<string[]> {
  const texts: string[] = [];
  for (const { text, options } of jobs) {
    try {
      texts.push(await format(text, options));
    } catch (error) {
      const path = displayPath(options.filepath);
      throw new Failure(`Prettier cannot format ${path}: ${messageOf(error)}`);
    }
  }
  return texts;
}
