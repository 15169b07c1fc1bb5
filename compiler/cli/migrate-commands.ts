import { Option, type Command } from "commander";
import {
  databaseCommand,
  lazy,
  lazyInEachStore,
  projectCommand,
  STORE,
  wholeNumber,
} from "./define-command.js";

export function addMigrateCommands(migrate: Command): void {
  projectCommand(migrate, "new <name>", "record the schema's changes as a migration, and compile")
    .option("--allow-destructive", "accept steps that destroy data")
    .option("--empty", "record no change, for SQL written by hand")
    .addOption(
      new Option("--amend", "record the last migration again, from today's schema").conflicts(
        "empty",
      ),
    )
    .option("--url <url>", "with --amend, the database that must not have applied it")
    .action(lazy(() => import("./commands/migrate/new.js")));
  databaseCommand(migrate, "up", "apply the migrations that the database lacks")
    .option("--to <migration>", "stop after this one")
    .option("--dry-run", "print the SQL, and change nothing")
    .action(lazyInEachStore(() => import("./commands/migrate/up.js")));
  databaseCommand(migrate, "down", "revert the migration that was applied last")
    .option("--to <migration>", "revert all that were applied after this one")
    .addOption(
      new Option("--steps <count>", "revert this many").argParser(wholeNumber(1)).conflicts("to"),
    )
    .option("--allow-destructive", "accept steps that destroy data")
    .option("--dry-run", "print the SQL, and change nothing")
    .action(lazy(() => import("./commands/migrate/down.js")));
  databaseCommand(migrate, "status", "list the migrations, and which of them are applied")
    .option("--json", "print JSON")
    .action(lazyInEachStore(() => import("./commands/migrate/status.js")));
  databaseCommand(migrate, "verify", "compare the database with the migrations it has applied")
    .option("--json", "print JSON")
    .action(lazyInEachStore(() => import("./commands/migrate/verify.js")));
  databaseCommand(migrate, "baseline", "mark migrations as applied, where their tables exist")
    .option("--to <migration>", "stop after this one")
    .option("--force", "do so even if the database differs from what they would make")
    .action(lazy(() => import("./commands/migrate/baseline.js")));
  databaseCommand(migrate, "repair", "accept edited migrations, or settle one that stopped partway")
    .addOption(
      new Option("--resume", "carry on from the step that failed").conflicts([
        "applied",
        "reverted",
      ]),
    )
    .addOption(new Option("--applied", "you have applied all of it by hand").conflicts("reverted"))
    .option("--reverted", "you have undone all of it by hand")
    .addOption(
      new Option(
        "--forget <migration>",
        "remove one that the project no longer has from the history",
      ).conflicts(["resume", "applied", "reverted"]),
    )
    .action(lazy(() => import("./commands/migrate/repair.js")));
  databaseCommand(migrate, "reset", "drop everything in the database, and apply every migration")
    .option("-y, --yes", "do not ask")
    .action(lazy(() => import("./commands/migrate/reset.js")));
  for (const command of migrate.commands) command.option(...STORE);
}
