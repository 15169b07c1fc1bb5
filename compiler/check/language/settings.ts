import { TARGETS } from "./parameters.js";
import { choice, named, type ParameterSpec } from "./specs.js";

export const IMPORT_EXTENSIONS = ["js", "ts", "none"] as const;

/** The settings of a `database` block. */
export const databaseSettings: readonly ParameterSpec[] = [
  { ...named("targets", "names", "The databases to generate SQL for."), choices: TARGETS },
  named("url", "string", 'A URL, `env("NAME")` or `env("NAME", "fallback")`.'),
  named("output", "string", "The folder for generated code; `generated` by default."),
  named("migrations", "string", "The folder for migrations; `migrations` by default."),
  choice("importExtension", IMPORT_EXTENSIONS, "How generated imports end; `js` by default."),
  choice("naming", ["snakeCase", "asWritten"], "How tables, columns and enum types are named."),
  choice("collation", ["codePoint", "database"], "How text sorts where no field says."),
  choice(
    "like",
    ["matchCase", "ignoreCase"],
    "Whether `like` in SQL tells A from a, as by default.",
  ),
  choice("nulls", ["last", "first"], "Where `order by` in SQL puts nulls; `last` by default."),
  named("mysqlCollation", "string", "The collation of text on MySQL, where no field says."),
];
