import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { join } from "node:path";
import { benchFolder, repositoryRoot } from "../workspace.js";

const PAGE = join(repositoryRoot, "docs/performance.md");
const CHART = join(repositoryRoot, "docs/images/performance.svg");

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`. */
export function writeSection(name: string, text: string): void {
  const page = readFileSync(PAGE, "utf8");
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start === -1 || end < start) throw new Error(`${PAGE} lacks ${open} and ${close}.`);
  writeFileSync(PAGE, `${page.slice(0, start)}${open}\n${text}\n${page.slice(end)}`);
}

export function writeChart(svg: string): void {
  writeFileSync(CHART, svg);
}

export function describeMachine(): string {
  const versionsIn = (folder, names) =>
    names.map((name) => {
      const manifest = readFileSync(join(folder, "node_modules", name, "package.json"), "utf8");
      return `${name} ${JSON.parse(manifest).version}`;
    });
  const versions = [
    ...versionsIn(repositoryRoot, ["better-sqlite3", "pg", "kysely"]),
    ...versionsIn(benchFolder, ["drizzle-orm", "prisma"]),
  ];
  const hardware = `${availableParallelism()} cores (${cpus()[0].model.trim()}), ${Math.round(totalmem() / 2 ** 30)} GB`;
  return `Measured on ${hardware}, ${type()}, Node ${process.versions.node},\n${versions.join(", ")}.`;
}
