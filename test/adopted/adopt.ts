// Takes a database over with the commands that a user would run.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { schemaOf } from "../compiler/migrate/support/history.js";
import { dsmc } from "../support/command-in-process.js";
import { scratchFolder } from "../support/scratch.js";
import { CommandError } from "./judge.js";

export async function adopt(target, url) {
  const folder = scratchFolder({ ".env": `DATABASE_URL=${url}` });
  async function command(...args) {
    const { status, stdout, stderr } = await dsmc(folder, ...args);
    if (status === 0) return stdout;
    // A warning may name tables that have no part in the failure.
    const complaint = stderr.replace(/^warning: .*\n( .*\n)*/gm, "");
    throw new CommandError(`dsmc ${args.slice(0, 3).join(" ")}: ${complaint}${stdout}`.trim());
  }
  const remarks = await command("pull");
  await command("migrate", "new", "init");
  await command("migrate", "baseline");

  const read = (...path) => readFileSync(join(folder, ...path), "utf8");
  const { models, enums } = schemaOf(read("schema.dsm"));
  const migration = readdirSync(join(folder, "migrations")).find((name) => name.endsWith("init"));
  const { connect } = await import(pathToFileURL(join(folder, "generated/index.ts")).href);
  const log = [];
  const db = await connect(url, { log: (entry) => log.push(entry) });
  const modelOf = ({ name }) => [...models.values()].find(({ table }) => table === name);
  const typeOf = (table, { name }) =>
    modelOf(table).columns.find(({ column }) => column === name).type;
  return {
    db,
    log,
    command,
    remarks,
    firstScript: read("migrations", migration, `${target}.up.sql`),
    modelOf,
    repositoryOf: (table) => db[modelOf(table).repository],
    /** A list of JSON counts as JSON. */
    kindOf(table, column) {
      const { kind, element } = typeOf(table, column);
      return element?.kind === "json" ? "json" : kind;
    },
    /** A field's value, with the text that the schema gives an enum's member in place of its name. */
    valueOf(table, column, row) {
      const type = typeOf(table, column);
      if (type.kind !== "enum") return row[column.name];
      const member = enums.get(type.name).members.find(({ name }) => name === row[column.name]);
      return member?.value ?? row[column.name];
    },
  };
}
