import { Option, type Command } from "commander";
import { DATE_ORDERS, DECIMAL_MARKS, FORMATS } from "../tools/transfer/formats.js";
import { databaseCommand, lazy, projectCommand, STORE, wholeNumber } from "./define-command.js";

const ACTOR = ["--actor <name>", "who to record in createdBy and updatedBy"] as const;

export function addDataCommands(program: Command): void {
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
  databaseCommand(program, "query", "run a named query or some SQL, and print the result")
    .argument("<name-or-sql>", "such as topPlayers, Player.byEmail, or a statement in quotes")
    .argument("[name=value...]", "a named query's arguments")
    .option("--json", "print JSON")
    .addOption(new Option("--csv", "print CSV").conflicts("json"))
    .option("--native", "send the SQL to the database as it is")
    .option(...ACTOR)
    .action(lazy(() => import("./commands/query.js")));
  databaseCommand(program, "editor", "browse and edit the data in a web page")
    .option("--port <number>", "listen on this port (default: a free one)", wholeNumber(0, 65535))
    .option("--read-only", "refuse every change")
    .option("--no-open", "print the address, and open no browser")
    .option(...ACTOR)
    .action(lazy(() => import("./commands/editor.js")));
  addFileCommands(program.command("data").description("import, export, copy and pack rows"));
}

function addFileCommands(data: Command): void {
  const format = (): Option =>
    new Option("--format <format>", "default: by the file's name").choices(FORMATS);
  databaseCommand(
    data,
    "export <model> [file]",
    "write a model's rows to a file, or to standard output",
  )
    .addOption(format())
    .option("--with-deleted", "include soft-deleted rows")
    .option("--with-secrets", "include @secret fields")
    .option("--inexact", "also write values that an import would not bring back the same")
    .action(lazy(() => import("./commands/data-export.js")));
  databaseCommand(
    data,
    "import <model> <file>",
    "store all the rows of a file (- for standard input), or none",
  )
    .addOption(format())
    .option("--update", "change the stored row where a key is taken")
    .option("--dry-run", "check every row, and store none")
    .option("--ignore-unknown", "skip columns, and members of typed JSON, that are not fields")
    .addOption(new Option("--dates <order>", "how to read 03/04/2026").choices(DATE_ORDERS))
    .addOption(new Option("--decimal <mark>", "how to read 1,234").choices(DECIMAL_MARKS))
    .option("--time-zone <zone>", "of times that name none (default: UTC)")
    .option("--encoding <name>", "such as windows-1250 (default: detected)")
    .option("--delimiter <character>", "or `tab` (default: detected)")
    .option("--json", "print the report as JSON")
    .option(...ACTOR)
    .action(lazy(() => import("./commands/data-import.js")));
  projectCommand(data, "copy", "copy every row to another database, of any backend")
    .requiredOption("--from <url>", "the database to read")
    .requiredOption("--to <url>", "the database to fill; its tables are made where it lacks them")
    .option(...STORE)
    .option("--replace", "delete the rows that it has")
    .option("--json", "print JSON")
    .action(lazy(() => import("./commands/data-copy.js")));
  databaseCommand(data, "pack [file]", "write an asset folder as one file, which assets:URL reads")
    .option(...STORE)
    .action(lazy(() => import("./commands/data-pack.js")));
}
