import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { benchFolder, PRISMA_ENV, repositoryRoot } from "../workspace.js";

const here = join(benchFolder, "runtime");

function node(folder, ...args) {
  execFileSync(process.execPath, args, {
    cwd: folder,
    stdio: "pipe",
    env: { ...process.env, ...PRISMA_ENV },
  });
}

/** With the built command. Its DDL makes the tables that every contender uses. */
export function compileSchema(folder: string): void {
  copyFileSync(join(here, "schema.dsm"), join(folder, "schema.dsm"));
  node(folder, join(repositoryRoot, "dist/bin/dsmc.js"), "compile");
}

function generatePrisma(folder, database) {
  const header = `
    generator client {
      provider = "prisma-client"
      output = "./prisma-client"
    }
    datasource db {
      provider = "${database === "sqlite" ? "sqlite" : "postgresql"}"
    }\n`;
  const schema = join(folder, "schema.prisma");
  writeFileSync(schema, header + readFileSync(join(here, "models.prisma"), "utf8"));
  node(folder, "node_modules/prisma/build/index.js", "generate", "--schema", schema);
}

export function buildWorker(folder: string, database: string, contender: string): string {
  if (contender === "prisma") generatePrisma(folder, database);
  const source = contender === "raw" ? `raw-${database}` : contender;
  return bundle(folder, "worker", contender, {
    "bench-contender": join(here, "contenders", `${source}.ts`),
    "bench-prisma-client": join(folder, "prisma-client/client.ts"),
  });
}

/** Gives a program for plain Node, in which every package is loaded as it was shipped. */
export function bundle(folder: string, entry: string, name: string, alias = {}): string {
  const outfile = join(folder, `${name}.mjs`);
  buildSync({
    entryPoints: [join(here, `${entry}.ts`)],
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    // The project's own would lead `dsmc/runtime` to the source.
    tsconfigRaw: {},
    alias: { ...alias, "bench-dsmc-client": join(folder, "generated/index.ts") },
  });
  return outfile;
}
