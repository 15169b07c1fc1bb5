import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { SourceFile } from "../../../grammar/index.js";
import { importPrisma, PrismaError } from "../../adopt/prisma/index.js";
import { dialects } from "../../dialects/index.js";
import { isPassedOver } from "../../project/discover.js";
import { nodeHost } from "../../project/node-host.js";
import { readSource } from "../../project/sources.js";
import { Failure, UsageError } from "../failure.js";
import { failureOf } from "../load-project.js";
import { displayPath } from "../terminal.js";
import {
  migrationsSetting,
  requireRoomForSchema,
  writeSchema,
  type AdoptOptions,
} from "./pull-output.js";

export async function run(path: string, options: AdoptOptions): Promise<void> {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) throw new UsageError(`There is no file or folder ${path}.`);
  const files = found.isDirectory() ? filesBelow(path, ".prisma") : [path];
  if (files.length === 0) throw new Failure(`There is no .prisma file in ${path}.`);
  requireRoomForSchema(options);

  const folder = found.isDirectory() ? path : dirname(path);
  const history = [
    join(folder, "migrations"),
    ...(found.isDirectory() ? [join(folder, "../migrations")] : []),
  ]
    .flatMap((each) => filesBelow(each, "migration.sql"))
    .map((file) => readFileSync(file, "utf8"))
    .join("\n");
  try {
    const imported = await importPrisma(files.map(readPrisma), dialects, {
      history,
      migrations: migrationsSetting(),
    });
    await writeSchema(imported, "Not carried over:");
  } catch (error) {
    throw error instanceof PrismaError ? new Failure(error.message) : error;
  }
}

/** Prisma's generated client holds a copy of the schema, beside a package.json. */
function filesBelow(folder: string, ending: string, isTop = true): string[] {
  const entries = nodeHost.readFolder(resolve(folder)) ?? [];
  if (!isTop && entries.some(({ name }) => name === "package.json")) return [];
  return entries
    .filter(({ name }) => !isPassedOver(name))
    .flatMap(({ name, kind }) => {
      if (kind === "folder") return filesBelow(join(folder, name), ending, false);
      return name.endsWith(ending) ? join(folder, name) : [];
    })
    .sort();
}

function readPrisma(file: string): SourceFile {
  const read = readSource(nodeHost, resolve(file));
  if (!read) throw new Failure(`${file} cannot be read.`);
  if (read.diagnostic) throw failureOf([read.diagnostic], []);
  return { path: displayPath(resolve(file)), text: read.source.text };
}
