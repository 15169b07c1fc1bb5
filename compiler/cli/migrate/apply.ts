import { applyMigrations, type Migration, type Session } from "../../../runtime/for-commands.js";
import { bulleted, print, warn } from "../terminal.js";
import { reportInterruption } from "./interruption.js";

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
