import type { AsyncContext } from "../contracts/platform.js";
import { reportError } from "./callbacks.js";
import type { LiveOptions, Observer } from "./types.js";
import type { Outcome } from "./watcher.js";

/** Calls one observer, one value at a time. Nothing that the observer does reaches the others. */
export class Subscriber<Value> {
  readonly #observer: Observer<Value>;
  readonly #context: AsyncContext;
  readonly #onError: LiveOptions["onError"];
  /** At most the latest value, and the latest failure after it. */
  #waiting: Outcome<Value>[] = [];
  #isDraining = false;

  constructor(observer: Observer<Value>, context: AsyncContext, onError: LiveOptions["onError"]) {
    this.#observer = observer;
    this.#context = context;
    this.#onError = onError;
  }

  get handlesErrors(): boolean {
    return this.#observer.error !== undefined;
  }

  offer(outcome: Outcome<Value>): void {
    const kept = "error" in outcome ? this.#waiting.filter((each) => "value" in each) : [];
    this.#waiting = [...kept, outcome];
    if (this.#isDraining) return;
    this.#isDraining = true;
    queueMicrotask(() => void this.#context(() => this.#drain()));
  }

  stop(): void {
    this.#waiting = [];
  }

  complete(): void {
    this.stop();
    try {
      this.#context(() => this.#observer.complete?.());
    } catch (error) {
      reportError(error, this.#onError);
    }
  }

  async #drain(): Promise<void> {
    const observer = this.#observer;
    const handler = observer.error?.bind(observer);
    for (let outcome = this.#waiting.shift(); outcome; outcome = this.#waiting.shift()) {
      try {
        if ("value" in outcome) await observer.next?.(outcome.value);
        else if (handler) reportError(outcome.error, handler);
      } catch (error) {
        reportError(error, handler ?? this.#onError);
      }
    }
    this.#isDraining = false;
  }
}
