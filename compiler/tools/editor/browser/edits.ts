// The page's edits: the order in which they are sent, and the way back and forth through them.
import type { Edited } from "../protocol.js";
import { announce, call, RequestFailed } from "./api.js";

export type Direction = "undo" | "redo";

/** `take` gives the step that leads back again, where there is one. */
interface Step {
  readonly text: string;
  readonly take: () => Promise<Step | void>;
}

const steps: Record<Direction, Step[]> = { undo: [], redo: [] };
let last: Promise<unknown> = Promise.resolve();
let unfinished = 0;

addEventListener("beforeunload", (event) => unfinished > 0 && event.preventDefault());

/** Starts `work` once all that came before it is done. */
export function inOrder<Result>(work: () => Promise<Result>): Promise<Result> {
  unfinished++;
  const result = last.then(work).finally(() => unfinished--);
  last = result.catch(() => {});
  return result;
}

function stepOf(text: string, edit: number): Step {
  return { text, take: async () => stepOf(text, (await call("undo", { edit })).undo as number) };
}

export function recordEdit(text: string, { undo }: Pick<Edited, "undo">): void {
  // Stepping over an edit that cannot be undone would undo another than the one that is meant.
  const refuse = (): Promise<void> =>
    Promise.reject(new RequestFailed({ message: `This cannot be undone: ${text}` }, 409));
  record(undo === undefined ? { text, take: refuse } : stepOf(text, undo));
}

export function record(step: Step): void {
  steps.undo.push(step);
  steps.redo = [];
  announce("history");
}

export function canGo(direction: Direction): boolean {
  return steps[direction].length > 0;
}

/** Gives the text of the edit. One that the server refuses is dropped, to free those before it. */
export function takeStep(direction: Direction): Promise<string | undefined> {
  return inOrder(async () => {
    const step = steps[direction].pop();
    try {
      const back = await step?.take();
      if (back) steps[direction === "undo" ? "redo" : "undo"].push(back);
      return step?.text;
    } catch (error) {
      const mayPass = error instanceof RequestFailed && (error.status ?? 503) >= 500;
      if (step && mayPass) steps[direction].push(step);
      throw error;
    } finally {
      announce("history");
    }
  });
}

export function directionOf(event: KeyboardEvent): Direction | undefined {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return undefined;
  const key = event.key.toLowerCase();
  if (key === "z") return event.shiftKey ? "redo" : "undo";
  return key === "y" ? "redo" : undefined;
}

type Gate = (work: () => Promise<unknown>) => void;

let gate: Gate | undefined;

/** An open grid holds keys back during whatever changes its rows, and then reads them again. */
export function setGate(next: Gate): () => void {
  gate = next;
  return () => void (gate === next && (gate = undefined));
}

export function changingRows(work: () => Promise<unknown>): void {
  if (gate) gate(work);
  else void work();
}
