import { applyMigrations, type Migration, type Session } from "../../../runtime/for-commands.js";
import { exitInterrupted } from "../interrupt.js";
import { bulleted, isInteractive, note, print, warn } from "../terminal.js";

/** Gives how many it applied, which is fewer where another process was quicker. */
export async function applyAndReport(
  session: Session,
  migrations: readonly Migration[],
): Promise<number> {
  const { applied } = await applyMigrations(session, migrations, {
    onApplying: (name) => reportInterruption(session, `applying ${name}`),
    onDestructiveMigration: ({ name, losses }) =>
      warn(`${name} destroys data:\n${bulleted(losses)}`),
    onApplied: (name) => print(`Applied ${name}`),
  }).finally(() => reportInterruption(session));
  return applied.length;
}

/** Exactly as it is, so that it can be reviewed or run by another tool. */
export function printScript(file: string, sql: string): void {
  process.stdout.write(`-- ${file}\n${sql.trimEnd()}\n\n`);
}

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
