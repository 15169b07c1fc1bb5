import type { Entry } from "./entry.js";
import { names } from "./names.js";
import { project } from "./project.js";

/** The catalogue by family, under the headings of docs/diagnostics.md. */
export const families = {
  Names: names,
  "Files and projects": project,
};

type Family = (typeof families)[keyof typeof families];
type EntriesOf<F> = F extends unknown
  ? { [C in keyof F]: F[C] extends Entry<infer P> ? { code: C; parameters: P } : never }[keyof F]
  : never;
type ParametersByCode = { [E in EntriesOf<Family> as E["code"]]: E["parameters"] };

export type Code = keyof ParametersByCode;
export type ParametersOf<C extends Code> = ParametersByCode[C];

export const catalogue: { readonly [C in Code]: Entry<ParametersOf<C>> } = Object.assign(
  {},
  ...Object.values(families),
);
