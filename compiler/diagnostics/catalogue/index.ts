import type { Entry } from "./entry.js";
import { attributes } from "./attributes.js";
import { expressions } from "./expressions.js";
import { fields } from "./fields.js";
import { keys } from "./keys.js";
import { migrations } from "./migrations.js";
import { names } from "./names.js";
import { queries } from "./queries.js";
import { relations } from "./relations.js";
import { seeds } from "./seeds.js";
import { settings } from "./settings.js";
import { syntax } from "./syntax.js";
import { project } from "./project.js";

/** The catalogue by family, under the headings of docs/diagnostics.md. */
export const families = {
  Syntax: syntax,
  "Settings and targets": settings,
  Names: names,
  Attributes: attributes,
  "Fields and values": fields,
  "Keys and indexes": keys,
  Relations: relations,
  Seeds: seeds,
  Expressions: expressions,
  "Queries, views and search": queries,
  Migrations: migrations,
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
