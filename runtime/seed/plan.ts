import { platform } from "../contracts/platform.js";
import { SeedError } from "../errors.js";
import { isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import type { SeederSettings, SeedOptions } from "./types.js";

const LONGEST_NAME = 255;
const PRODUCTION = "production";

const isNameList = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string");

const isInteger = (value: unknown): boolean => Number.isSafeInteger(value);

const SETTINGS = new Map([
  ["env", { fits: isNameList, wanted: "an array of names" }],
  ["after", { fits: isNameList, wanted: "an array of names" }],
  ["order", { fits: isInteger, wanted: "a whole number" }],
  ["version", { fits: isInteger, wanted: "a whole number" }],
]);

/** Says what keeps a value from being a seeder, to follow its name or its place. */
export function seederProblem(seeder: unknown): string | undefined {
  if (!isRecord(seeder)) return `must be an object with a name and run(), not ${kindOf(seeder)}`;
  const { name, run } = seeder;
  if (typeof name !== "string" || name === "" || name.length > LONGEST_NAME) {
    return `needs a name of 1 to ${LONGEST_NAME} characters`;
  }
  if (typeof run !== "function") return "needs a function run()";
  // A misspelt `env` would let a seeder run everywhere.
  for (const [key, value] of Object.entries(seeder)) {
    if (key === "name" || key === "run" || value === undefined) continue;
    const setting = SETTINGS.get(key);
    if (!setting) return `has \`${key}\`, which is not one of ${[...SETTINGS.keys()].join(", ")}`;
    if (!setting.fits(value)) return `needs ${setting.wanted} for \`${key}\``;
  }
  return undefined;
}

export function checkOptions<Handle>({ env, only = [], seeders = [] }: SeedOptions<Handle>): void {
  if (typeof env !== "string" || env === "") throw new SeedError("env must be a name.");
  if (!isNameList(only)) throw new SeedError("only must be an array of names.");
  if (!Array.isArray(seeders)) throw new SeedError("seeders must be an array.");
  for (const [index, seeder] of seeders.entries()) {
    const problem = seederProblem(seeder);
    if (problem) throw new SeedError(`The seeder at index ${index} ${problem}.`);
  }
}

export function versionOf(seeder: SeederSettings): number {
  return seeder.version ?? 1;
}

/** By `order` and then as given, with each seeder's `after` brought in front of it. */
export function inOrder<Each extends SeederSettings>(
  seeders: readonly Each[],
  roots: (seeder: Each) => boolean,
): Each[] {
  const sorted = seeders.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const ordered = new Set<Each>();

  function visit(seeder: Each, path: readonly string[]): void {
    const { name, after = [] } = seeder;
    if (ordered.has(seeder)) return;
    if (path.includes(name)) {
      const cycle = [...path.slice(path.indexOf(name)), name].join(" -> ");
      throw new SeedError(`The seeder ${name} would have to run after itself (${cycle}).`);
    }
    const needed = sorted.filter((other) => after.includes(other.name));
    for (const earlier of needed) visit(earlier, [...path, name]);
    ordered.add(seeder);
  }

  for (const seeder of sorted) if (roots(seeder)) visit(seeder, []);
  return [...ordered];
}

/** Covers the seeders of every environment, so that a mistake shows before it is deployed. */
export function checkNames(seeders: readonly SeederSettings[], only: readonly string[]): void {
  const names = new Set<string>();
  for (const { name } of seeders) {
    if (names.has(name)) throw new SeedError(`Two seeders are called ${name}.`);
    names.add(name);
  }
  const known = `The seeders are: ${[...names].join(", ") || "none"}.`;
  for (const { name, after = [] } of seeders) {
    const unknown = after.find((other) => !names.has(other));
    if (unknown === undefined) continue;
    throw new SeedError(`The seeder ${name} comes after ${unknown}, which is not one. ${known}`);
  }
  const unknown = only.find((name) => !names.has(name));
  if (unknown !== undefined) throw new SeedError(`There is no seeder called ${unknown}. ${known}`);
  inOrder(seeders, () => true);
}

export function runsIn({ env }: SeederSettings, environment: string): boolean {
  return env?.includes(environment) ?? true;
}

/** `NODE_ENV` counts whichever environment is asked for: it says where the process is. */
export function guardProduction(due: readonly SeederSettings[], environment: string): void {
  if (![environment, platform.env("NODE_ENV")].some((name) => name?.toLowerCase() === PRODUCTION))
    return;
  const unfit = due.filter(({ env }) => !env?.includes(PRODUCTION));
  if (unfit.length === 0) return;
  throw new SeedError(
    "Nothing was seeded: this is production, and these seeders do not have production in their " +
      `env: ${unfit.map(({ name }) => name).join(", ")}. Add it, or pass allowProduction ` +
      "(--allow-production).",
  );
}
