// Part of `npm run lint`: the rules of .dependency-cruiser.js, and no circle between folders.
// dependency-cruiser's own rule for folders sees only the folder that holds each imported file, and
// so misses a circle that passes through two subfolders, or through a file beside a folder.
import { cruise, format } from "dependency-cruiser";
import config, { roots } from "../.dependency-cruiser.js";
import { append, findCycles } from "../compiler/util/collections.js";

const ruleSet = { forbidden: config.forbidden };
const { enhancedResolveOptions, ...options } = config.options;
const cruised = await cruise(
  roots,
  { ...options, ruleSet, validate: true },
  enhancedResolveOptions,
);
const { output, exitCode } = await format(cruised.output, { outputType: "err" });
console.log(output.trim());

/** The two neighbours in one folder that an import runs between. A folder ends in `/`. */
function neighbours(importer, imported) {
  const [from, to] = [importer, imported].map((path) => path.split(/(?<=\/)/));
  const depth = from.findIndex((part, index) => part !== to[index]) + 1;
  return [from, to].map((parts) => parts.slice(0, depth).join(""));
}

const imports = new Map();
const examples = new Map();
for (const { source, dependencies } of cruised.output.modules) {
  for (const { resolved } of dependencies) {
    const [from, to] = neighbours(source, resolved);
    if (!examples.has(from + to)) append(imports, from, to);
    examples.set(from + to, `${source} → ${resolved}`);
  }
}

// Starting from each folder in turn finds every circle that a folder is part of.
const folders = [...imports.keys()].filter((entry) => entry.endsWith("/"));
const circles = folders.flatMap((folder) =>
  findCycles([folder], (entry) => imports.get(entry) ?? [])
    .filter(([first]) => first === folder)
    .slice(0, 1),
);
for (const circle of circles) {
  console.log(`error no-circle-of-folders: ${circle.join(" → ")}`);
  circle.slice(1).forEach((to, index) => console.log(`  ${examples.get(circle[index] + to)}`));
}
process.exitCode = exitCode > 0 || circles.length > 0 ? 1 : 0;
