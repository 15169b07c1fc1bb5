import { createRequire } from "node:module";
import { Command, Option } from "commander";
import {
  databaseCommand,
  lazy,
  PROJECT_PATH,
  projectCommand,
  wholeNumber,
} from "./define-command.js";
import { hidePasswords } from "./passwords.js";

export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("dsmc/package.json") as { version: string };
  const program = new Command("dsmc")
    .description("DataSmith: a schema-first data layer for TypeScript")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({ outputError: (text, write) => write(hidePasswords(text)) });
  addSchemaCommands(program);
  addMigrateCommands(program.command("migrate").description("record and run migrations"));
  addDataCommands(program);
  addToolCommands(program);
  return program;
}

function addSchemaCommands(program: Command): void {
  program
    .command("init")
    .description("start a project: a schema, its first migration and its generated code")
    .argument("[dir]", "where to put it (default: the current folder)")
    .action(lazy(() => import("./commands/init.js")));
  program
    .command("compile")
    .description("write the generated code")
    .argument("[path]", PROJECT_PATH)
    .option("-w, --watch", "compile again after each change")
    .addOption(new Option("--check", "write nothing; fail if it is out of date").conflicts("watch"))
    .action(lazy(() => import("./commands/compile.js")));
  program
    .command("check")
    .description("report the mistakes in a schema")
    .argument("[path]", PROJECT_PATH)
    .option("--json", "print the diagnostics as a JSON array")
    .action(lazy(() => import("./commands/check.js")));
  program
    .command("format")
    .description("lay out .dsm files in place")
    .argument("[path]", PROJECT_PATH)
    .option("--check", "write nothing; fail if a file is not formatted")
    .action(lazy(() => import("./commands/format.js")));
}

function addMigrateCommands(migrate: Command): void {
  projectCommand(migrate, "new <name>", "record the schema's changes as a migration, and compile")
    .option("--allow-destructive", "accept steps that destroy data")
    .option("--empty", "record no change, for SQL written by hand")
    .action(lazy(() => import("./commands/migrate/new.js")));
  databaseCommand(migrate, "up", "apply the migrations that the database lacks")
    .option("--to <migration>", "stop after this one")
    .option("--dry-run", "print the SQL, and change nothing")
    .action(lazy(() => import("./commands/migrate/up.js")));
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
    .action(lazy(() => import("./commands/migrate/status.js")));
  databaseCommand(migrate, "verify", "compare the database with the migrations it has applied")
    .option("--json", "print JSON")
    .action(lazy(() => import("./commands/migrate/verify.js")));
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
    .option("--forget <migration>", "remove one that the project no longer has from the history")
    .action(lazy(() => import("./commands/migrate/repair.js")));
  databaseCommand(migrate, "reset", "drop everything in the database, and apply every migration")
    .option("-y, --yes", "do not ask")
    .addOption(new Option("--force").implies({ yes: true }).hideHelp())
    .action(lazy(() => import("./commands/migrate/reset.js")));
}

function addDataCommands(program: Command): void {
  databaseCommand(program, "seed", "run the seeders that are due")
    .option("--env <name>", "the environment (default: NODE_ENV, or development)")
    .option("--only <names...>", "run just these, and those that they come after")
    .option(
      "--seeders <path>",
      "a module or a folder of TypeScript seeders (default: the project's seeds/)",
    )
    .option("--allow-production", "in production, also run seeders that do not name it")
    .option("--dry-run", "list what is due, and change nothing")
    .option("--json", "print JSON")
    .action(lazy(() => import("./commands/seed.js")));
  const keys = program.command("keys").description("manage the keys of encrypted fields");
  databaseCommand(keys, "rotate", "encrypt every value again with the first of DSM_ENCRYPTION_KEYS")
    .option("--batch-size <count>", "values in each statement (default: 500)", wholeNumber(1, 5000))
    .option("--json", "print JSON")
    .action(lazy(() => import("./commands/keys-rotate.js")));
}

function addToolCommands(program: Command): void {
  projectCommand(program, "diagram", "print the schema as a Mermaid entity diagram").action(
    lazy(() => import("./commands/diagram.js")),
  );
  program
    .command("lsp")
    .description("run the language server, for an editor")
    .option("--stdio", "speak over standard input and output (the default)")
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(lazy(() => import("./commands/lsp.js")));
}
