// A project for each tool, and the processes that are measured in it.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { PRISMA_ENV, repositoryRoot } from "../workspace.js";
import type { Model } from "./models.js";
import type { Tool } from "./programs.js";
import { drizzleSchema, dsmSchema, prismaSchema } from "./schemas.js";

export interface Run {
  readonly milliseconds: number;
  readonly megabytes: number;
  readonly output: string;
}

const DSMC = join(repositoryRoot, "dist/bin/dsmc.js");
const TSC = join(repositoryRoot, "node_modules/typescript/bin/tsc");
const PEAK_MEMORY = `process.on("exit", () => {
  require("node:fs").writeSync(3, String(process.resourceUsage().maxRSS / 1024));
});`;
const BUNDLE_REQUIRE =
  'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';
/** V8's cache would warm a cold run, and extra certificates would slow every one. */
const PLAIN_START = { NODE_DISABLE_COMPILE_CACHE: "1", NODE_EXTRA_CA_CERTS: undefined };
const TSCONFIG = {
  compilerOptions: {
    target: "es2023",
    module: "nodenext",
    types: ["node"],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
};
const SCHEMAS = {
  dsmc: ["schema.dsm", dsmSchema],
  prisma: ["schema.prisma", prismaSchema],
  drizzle: ["schema.ts", drizzleSchema],
} as const;

export class Project {
  readonly tool: Tool;
  readonly folder: string;
  readonly #workspace: string;

  constructor(workspace: string, tool: Tool, models: readonly Model[]) {
    this.tool = tool;
    this.folder = join(workspace, `${tool}-${models.length}`);
    this.#workspace = workspace;
    // With a node_modules of its own, the project keeps its caches where `forget` finds them.
    mkdirSync(join(this.folder, "node_modules"), { recursive: true });
    writeFileSync(join(workspace, "peak-memory.cjs"), PEAK_MEMORY);
    this.write("tsconfig.json", JSON.stringify(TSCONFIG));
    this.writeSchema(models);
    if (tool !== "dsmc") return;
    this.write(".prettierrc", '{ "printWidth": 100, "singleQuote": true }');
    this.node(DSMC, "migrate", "new", "init");
  }

  write(path: string, text: string): void {
    writeFileSync(join(this.folder, path), text);
  }

  writeSchema(models: readonly Model[]): void {
    const [path, textOf] = SCHEMAS[this.tool];
    this.write(path, textOf(models));
  }

  /** Removes all that an earlier run has left. */
  forget(): void {
    for (const path of ["generated", "node_modules/.cache"]) {
      rmSync(join(this.folder, path), { recursive: true, force: true });
    }
  }

  generate(): Run {
    if (this.tool === "dsmc") return this.node(DSMC, "compile");
    return this.node(join(this.#workspace, "node_modules/prisma/build/index.js"), "generate");
  }

  typeCheck(): Run {
    return this.node(TSC);
  }

  /** Writes a JavaScript module beside each TypeScript one, as tsc would. */
  transpile(): void {
    const paths = readdirSync(this.folder, { recursive: true, encoding: "utf8" });
    buildSync({
      absWorkingDir: this.folder,
      entryPoints: paths.filter((path) => path.endsWith(".ts")),
      outdir: ".",
      outbase: ".",
      target: "node20",
    });
  }

  /** With every package in it but the native driver, and one that a SQLite project does not install. */
  bundle(program: string, outfile: string): void {
    buildSync({
      absWorkingDir: this.folder,
      entryPoints: [program],
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      target: "node20",
      external: ["better-sqlite3", "mysql2"],
      banner: { js: BUNDLE_REQUIRE },
    });
  }

  /** Times a whole process, from its start to its end. */
  node(...args: string[]): Run {
    const preload = ["--require", join(this.#workspace, "peak-memory.cjs")];
    const started = performance.now();
    const { status, output } = spawnSync(process.execPath, [...preload, ...args], {
      cwd: this.folder,
      env: { ...process.env, ...PRISMA_ENV, ...PLAIN_START },
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      encoding: "utf8",
    });
    const milliseconds = performance.now() - started;
    const [, stdout, stderr, peak] = output;
    if (status !== 0)
      throw new Error(`${args.join(" ")} failed in ${this.folder}:\n${stdout}${stderr}`);
    return { milliseconds, megabytes: Number(peak), output: stdout };
  }
}
