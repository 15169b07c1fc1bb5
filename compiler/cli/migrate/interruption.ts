import type { Session } from "../../../runtime/for-commands.js";
import { exitInterrupted } from "../interrupt.js";
import { isInteractive, note } from "../terminal.js";

let listener: (() => void) | undefined;

/** From now on Ctrl-C says what it has interrupted. With no `work`, it is silent again. */
export function reportInterruption({ dialect }: Session, work?: string): void {
  if (listener) process.off("SIGINT", listener);
  listener = undefined;
  if (work === undefined) return;
  // A listener would make Ctrl-C wait until the work is over, so the terminal is told beforehand.
  if (dialect.inProcess) return isInteractive() ? note(`Now ${work}...`) : undefined;
  const outcome = dialect.stepwise
    ? "The server finishes the statement that it is running, and what has run stays applied."
    : "The database rolls it back, unless it runs outside a transaction.";
  listener = () =>
    exitInterrupted(
      `Interrupted while ${work}. ${outcome} \`dsmc migrate status\` says how things stand.`,
    );
  process.on("SIGINT", listener);
}
