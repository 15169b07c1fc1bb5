import { createRequire } from "node:module";
import { Command, Option } from "commander";
import { addDataCommands } from "./data-commands.js";
import { lazy, PROJECT_PATH, projectCommand } from "./define-command.js";
import { addMigrateCommands } from "./migrate-commands.js";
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
    .command("pull")
    .description("write schema.dsm from a live database, which is only read")
    .option("--url <url>", "the database (default: DATABASE_URL)")
    .option("--force", "overwrite schema.dsm")
    .action(lazy(() => import("./commands/pull.js")));
  program
    .command("import")
    .description("write schema.dsm from a Prisma schema")
    .argument("<path>", "a .prisma file, or a folder of them")
    .option("--force", "overwrite schema.dsm")
    .action(lazy(() => import("./commands/import.js")));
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
