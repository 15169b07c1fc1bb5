import { platform } from "../contracts/platform.js";
import { ConnectionError } from "../errors.js";
import { Scope } from "../session/scope.js";
import { assertFunction, detachedContext, reportError, subscription } from "./callbacks.js";
import { hubOf } from "./hub.js";
import { iterate } from "./iterate.js";
import { checkOptions, distinctStep, pipelineOf, SKIP, type Recipe, type Step } from "./recipe.js";
import { Subscriber } from "./subscriber.js";
import type { LiveOptions, Observer, Subscription } from "./types.js";
import { Watcher, type Outcome } from "./watcher.js";

/** `read` gets a scope that is in no transaction, whichever one `scope` is in. */
export function observeIn<Value>(
  { session }: Scope,
  read: (scope: Scope) => Value | PromiseLike<Value>,
  options: LiveOptions = {},
): LiveQuery<Value> {
  const scope = new Scope(session);
  return new LiveQuery({ hub: hubOf(session), read: () => read(scope), options, steps: [] });
}

/**
 * A read that runs again after each commit that may change it, for as long as it has subscribers.
 * They share its runs. Each operator gives a new live query, with runs of its own.
 *
 * @example
 * const stop = db.player.query().observe().distinct().subscribe((players) => draw(players));
 */
export class LiveQuery<Value> implements AsyncIterable<Value> {
  readonly #recipe: Recipe;
  readonly #subscribers = new Set<Subscriber<Value>>();
  #watcher: Watcher | undefined;
  #value: Value | undefined;
  /** The value is this watcher's, and not left from earlier subscribers. */
  #isCurrent = false;
  #failure: { readonly error: unknown } | undefined;

  /** @internal */
  constructor(recipe: Recipe) {
    checkOptions(recipe.options);
    this.#recipe = recipe;
    // RxJS and its kin look for the symbol where a polyfill has made one, and else for the text.
    for (const key of ["@@observable", Reflect.get(Symbol, "observable") as symbol | undefined]) {
      if (key) Object.defineProperty(this, key, { value: () => this });
    }
  }

  /** The latest value; undefined before the first. */
  get value(): Value | undefined {
    return this.#value;
  }

  /** `value` may be behind: a refresh is due or has failed, or there are no subscribers. */
  get stale(): boolean {
    return this.#failure !== undefined || (this.#watcher?.isStale ?? true);
  }

  /** Why the last refresh failed; undefined where it did not. */
  get error(): unknown {
    return this.#failure?.error;
  }

  /** For React: `useSyncExternalStore(live.subscribe, live.getSnapshot)`. */
  readonly getSnapshot = (): Value | undefined => this.#value;

  /** Gives the current value as soon as there is one, and then each new one. */
  readonly subscribe = (
    observer: Observer<Value> | ((value: Value) => unknown),
    onError?: (error: unknown) => void,
  ): Subscription => {
    const isObserver = typeof observer === "object" && observer !== null;
    if (!isObserver) assertFunction(observer, "subscribe");
    const { hub, options } = this.#recipe;
    if (hub.isClosed) throw new ConnectionError("This database is closed.");
    const subscriber = new Subscriber(
      isObserver ? observer : { next: observer, error: onError },
      detachedContext(hub.session),
      options.onError,
    );
    this.#subscribers.add(subscriber);
    if (this.#isCurrent) subscriber.offer({ value: this.#value as Value });
    if (this.#failure && this.#watcher) subscriber.offer(this.#failure);
    if (!this.#watcher) void this.#watch().run();
    return subscription(() => this.#remove(subscriber));
  };

  /** Reads again now, with or without subscribers. Gives `value`, or throws what the read did. */
  async refresh(): Promise<Value | undefined> {
    this.#recipe.hub.assertOutsideTransaction("refresh()");
    const isIdle = !this.#watcher;
    const stop = this.subscribe({ error: () => {} });
    try {
      const outcome = await (isIdle ? this.#watcher?.run() : this.#watcher?.runAfresh());
      if (this.#recipe.hub.isClosed) throw new ConnectionError("The database was closed.");
      if (outcome && "error" in outcome) throw outcome.error;
      return this.#value;
    } finally {
      stop();
    }
  }

  map<Next>(convert: (value: Value) => Next): LiveQuery<Next> {
    assertFunction(convert, "map");
    return this.#adding(() => (value) => convert(value as Value));
  }

  /** Passes on only the values that `keep` accepts. It sees whole results, not single rows. */
  filter<Kept extends Value>(keep: (value: Value) => value is Kept): LiveQuery<Kept>;
  filter(keep: (value: Value) => boolean): LiveQuery<Value>;
  filter(keep: (value: Value) => boolean): LiveQuery<Value> {
    assertFunction(keep, "filter");
    return this.#adding(() => (value) => (keep(value as Value) ? value : SKIP));
  }

  /** Leaves out a value that equals the one before it: by default, deeply. */
  distinct(
    equal: (earlier: Value, later: Value) => boolean = platform.isDeepEqual,
  ): LiveQuery<Value> {
    assertFunction(equal, "distinct");
    return this.#adding(() => distinctStep(equal));
  }

  /** Refreshes only once commits have paused for this long. The first value is not delayed. */
  debounce(milliseconds: number): LiveQuery<Value> {
    return this.#timed({ debounce: milliseconds ?? NaN });
  }

  /** Refreshes at most once in this long, and always after the last commit. */
  throttle(milliseconds: number): LiveQuery<Value> {
    return this.#timed({ throttle: milliseconds ?? NaN });
  }

  /** Each turn of the loop gets the latest value. A failure ends the loop, and so does `close`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Value> {
    return iterate(this.subscribe);
  }

  #adding<Next>(step: () => Step): LiveQuery<Next> {
    return new LiveQuery({ ...this.#recipe, steps: [...this.#recipe.steps, step] });
  }

  #timed(timing: LiveOptions): LiveQuery<Value> {
    return new LiveQuery({ ...this.#recipe, options: { ...this.#recipe.options, ...timing } });
  }

  #watch(): Watcher {
    const { hub, read, options } = this.#recipe;
    const pipeline = pipelineOf(this.#recipe);
    this.#failure = undefined;
    return (this.#watcher = new Watcher(hub, {
      read,
      options,
      publish: (outcome) => this.#publish(through(pipeline, outcome)),
      close: () => {
        for (const subscriber of this.#subscribers) {
          this.#remove(subscriber);
          subscriber.complete();
        }
      },
    }));
  }

  #publish(outcome: Outcome<unknown>): Outcome<unknown> {
    const subscribers = [...this.#subscribers];
    if ("error" in outcome) {
      this.#failure = outcome;
      const { onError } = this.#recipe.options;
      if (onError || !subscribers.some((each) => each.handlesErrors)) {
        reportError(outcome.error, onError);
      }
    } else {
      this.#failure = undefined;
      if (outcome.value === SKIP) return outcome;
      this.#value = outcome.value as Value;
      this.#isCurrent = true;
    }
    for (const subscriber of subscribers) subscriber.offer(outcome as Outcome<Value>);
    return outcome;
  }

  #remove(subscriber: Subscriber<Value>): void {
    subscriber.stop();
    if (!this.#subscribers.delete(subscriber) || this.#subscribers.size > 0) return;
    this.#watcher?.stop();
    this.#watcher = undefined;
    this.#isCurrent = false;
  }
}

function through(pipeline: Step, outcome: Outcome<unknown>): Outcome<unknown> {
  try {
    return "error" in outcome ? outcome : { value: pipeline(outcome.value) };
  } catch (error) {
    return { error };
  }
}
