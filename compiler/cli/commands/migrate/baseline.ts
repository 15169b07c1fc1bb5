import { UNRECORDED } from "../../../../runtime/for-commands.js";
import { describeDifference } from "../../../verify/index.js";
import type { DatabaseOptions } from "../../database.js";
import { Failure } from "../../failure.js";
import {
  driftFrom,
  pendingUpTo,
  requireSoundHistory,
  withMigrations,
} from "../../migrate/context.js";
import { bulleted, print } from "../../terminal.js";

export interface BaselineOptions extends DatabaseOptions {
  readonly to?: string;
  readonly force?: boolean;
}

export function run(options: BaselineOptions): Promise<void> {
  return withMigrations(options, "write", async (context) => {
    const { session, migrations } = context;
    if (migrations.length === 0) {
      throw new Failure("There is no migration to mark. Record one with `dsmc migrate new NAME`.");
    }
    const statuses = context.statuses.filter(({ name }) => name !== UNRECORDED);
    requireSoundHistory(statuses);
    const chosen = pendingUpTo(context, options.to);
    if (chosen.length === 0) return print("There is nothing to mark.");

    if (!options.force) {
      const applied = statuses.filter(({ state }) => state !== "pending");
      const names = [...applied, ...chosen].map(({ name }) => name);
      const { differences } = await driftFrom(context, names);
      if (differences.length > 0) {
        throw new Failure(
          "The database is not what these migrations would make:\n" +
            `${bulleted(differences.map(describeDifference))}\n` +
            "Nothing was marked. Use --to for an earlier migration, or --force to mark them anyway.",
        );
      }
    }
    await session.atomically(async () => {
      const present = new Set((await session.history.read()).map(({ name }) => name));
      if (present.has(UNRECORDED)) await session.history.remove(UNRECORDED);
      // A database that was there already is owed no `onCreate`.
      await session.history.setUnfinished(false);
      for (const { name, checksum } of chosen) {
        if (!present.has(name)) await session.history.add(name, checksum, "baseline");
      }
    });
    for (const { name } of chosen) print(`Marked ${name} as applied`);
  });
}
