import type { Driver, Watch } from "../contracts/driver.js";
import { platform, type BackgroundTimer } from "../contracts/platform.js";
import { messageOf } from "../errors.js";
import { ChangeFeed, ChangeSet, type ChangeListener } from "./change-feed.js";
import { readMessage, writeMessage } from "./change-message.js";
import type { Change } from "./operation.js";

const RESEND_INTERVAL = 500;

/** A feed that also hears of other processes' commits, and tells them of its own. */
export class SharedFeed extends ChangeFeed {
  readonly #sender = crypto.randomUUID();
  #watch: Watch | undefined;
  /** Commits that come while a message is on its way go out together in the next. */
  #unsent = new ChangeSet();
  #sending: Promise<void> | undefined;
  /** Also what keeps the process alive, for as long as somebody listens. */
  #timer: BackgroundTimer | undefined;
  #listeners = 0;
  #hasFailed = false;

  /** Other processes listen, even where nobody here does. */
  override get hasListeners(): boolean {
    return this.#watch?.announce !== undefined || super.hasListeners;
  }

  async start(driver: Driver): Promise<void> {
    this.#watch = await driver.watch((text) => {
      const { sender, changes } = readMessage(text);
      if (sender !== this.#sender) super.publish(changes);
    });
    this.#timer = platform.backgroundTimer(() => void this.#flush(), RESEND_INTERVAL, "repeats");
  }

  async stop(): Promise<void> {
    this.#timer?.cancel();
    await this.#sending;
    await this.#flush();
    await this.#watch?.stop();
  }

  override listen(listener: ChangeListener): () => void {
    const stop = super.listen(listener);
    let listening = true;
    this.#listeners++;
    this.#timer?.keepAlive(true);
    return () => {
      stop();
      if (listening && --this.#listeners === 0) this.#timer?.keepAlive(false);
      listening = false;
    };
  }

  /** For a listener that should not keep the process alive. */
  listenInBackground(listener: ChangeListener): void {
    super.listen(listener);
  }

  override publish(changes: readonly Change[]): void {
    super.publish(changes);
    if (!this.#watch?.announce) return;
    for (const change of changes) this.#unsent.add(change);
    void this.#flush();
  }

  #flush(): Promise<void> | undefined {
    if (this.#unsent.list().length > 0) this.#sending ??= this.#sendAll();
    return this.#sending;
  }

  async #sendAll(): Promise<void> {
    do {
      const sent = this.#unsent;
      this.#unsent = new ChangeSet();
      try {
        await this.#watch?.announce?.(writeMessage({ sender: this.#sender, changes: sent.list() }));
        this.#hasFailed = false;
      } catch (error) {
        // The commit itself stands. The timer tries again.
        if (!this.#hasFailed) {
          platform.warn(`externalChanges cannot tell of a commit yet: ${messageOf(error)}`);
        }
        this.#hasFailed = true;
        this.#unsent.merge(sent);
        break;
      }
    } while (this.#unsent.list().length > 0);
    this.#sending = undefined;
  }
}
