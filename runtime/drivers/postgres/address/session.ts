import { quoteName } from "../../../sql-text/quote.js";
import { OFF, type Parameters } from "../../shared/server-url/parameters.js";
import { cut } from "../../shared/server-url/split.js";
import { TIME_LIMITS } from "./vocabulary.js";

const SERVER_KINDS = [
  "any",
  "read-write",
  "read-only",
  "primary",
  "standby",
  "prefer-standby",
] as const;

export type ServerKind = (typeof SERVER_KINDS)[number];

const JDBC_KINDS: Readonly<Record<string, ServerKind>> = {
  any: "any",
  primary: "read-write",
  master: "read-write",
  secondary: "read-only",
  slave: "read-only",
  preferPrimary: "any",
  preferSecondary: "any",
  preferSlave: "any",
};

/** What a URL asks of each session, once it has signed in. */
export interface SessionRequest {
  /** The server's settings, by their names in lower case. */
  readonly settings: ReadonlyMap<string, string>;
  /** The words of `options` that are no settings, by which a provider's proxy finds the server. */
  readonly routing: readonly string[];
  /** The schema that is named, or the first of a path. */
  readonly schema: string | undefined;
  /** No other will do. A path, by contrast, lets the server pass on to its next schema. */
  readonly requiresSchema: boolean;
  readonly kind: ServerKind;
}

export const NO_REQUEST: SessionRequest = {
  settings: new Map(),
  routing: [],
  schema: undefined,
  requiresSchema: false,
  kind: "any",
};

export function readSessionRequest(parameters: Parameters): SessionRequest {
  const { settings, routing } = readOptions(parameters.get("options") ?? "");
  for (const name of TIME_LIMITS) {
    const milliseconds = parseInt(parameters.get(name) ?? "");
    if (!Number.isNaN(milliseconds)) settings.set(name, String(milliseconds));
  }
  if (!OFF.test(parameters.get("readOnly") ?? "false")) {
    settings.set("default_transaction_read_only", "on");
  }
  const schema = chooseSchema(parameters, settings);
  const jdbcKind = parameters.choice("targetServerType", Object.keys(JDBC_KINDS));
  const kind = jdbcKind
    ? JDBC_KINDS[jdbcKind]
    : parameters.choice("target_session_attrs", SERVER_KINDS);
  return {
    settings,
    routing,
    schema,
    requiresSchema: parameters.has("schema"),
    kind: kind ?? "any",
  };
}

/** Of the three ways to name a schema, those that one URL uses must agree. */
function chooseSchema(parameters: Parameters, settings: Map<string, string>): string | undefined {
  const schema = parameters.get("schema");
  const paths = Object.entries({
    options: settings.get("search_path"),
    search_path: parameters.get("search_path"),
    schema: schema && quoteName(schema),
  }).filter(([name, path]) => path !== undefined && parameters.isOwn(name));
  const [chosen, path = settings.get("search_path")] = paths.at(-1) ?? [];
  if (path === undefined) return undefined;
  const [first] = schemasOf(path);
  const rival = paths.find(([, other]) => schemasOf(other!)[0] !== first);
  if (rival) parameters.refuseBoth(chosen!, rival[0]);
  // Prisma writes schema=public by default, and the usual path also has a provider's extensions.
  const setting = schema === "public" ? (paths.at(-2)?.[1] ?? settings.get("search_path")) : path;
  if (setting !== undefined) settings.set("search_path", setting);
  return first === "$user" ? undefined : first;
}

/** The names in a value of `search_path`. */
export function schemasOf(path: string): string[] {
  return (path.match(/(?:"[^"]*")+|[^\s,]+/g) ?? []).map((name) =>
    name.startsWith('"')
      ? name.slice(1, -1).replaceAll('""', '"')
      : name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  );
}

/** The server reads `options` as a command line, in which a backslash escapes a space. */
function readOptions(options: string): { settings: Map<string, string>; routing: string[] } {
  const settings = new Map<string, string>();
  const routing: string[] = [];
  for (const [word, setting] of options.matchAll(/(?:-c\s*|--)((?:\\.|\S)+)|(?:\\.|\S)+/gs)) {
    // CockroachDB's proxy takes `cluster` for itself.
    if (!setting?.includes("=") || setting.startsWith("cluster=")) routing.push(word);
    else {
      const [name, value] = cut(setting.replace(/\\(.)/gs, "$1"), "=");
      settings.set(name.toLowerCase().replaceAll("-", "_"), value);
    }
  }
  return { settings, routing };
}

/** With the space after -c, which is the only spelling that every pooler reads. */
export function optionsOf({
  routing,
  settings,
}: Pick<SessionRequest, "routing" | "settings">): string {
  const words = [...settings].map(
    ([name, value]) => `-c ${`${name}=${value}`.replace(/[\s\\]/g, "\\$&")}`,
  );
  return [...routing, ...words].join(" ");
}
