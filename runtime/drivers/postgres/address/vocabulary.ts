import { folded, OFF, type Vocabulary } from "../../shared/server-url/parameters.js";

/**
 * libpq's parameters that are read here, with their variables:
 * https://www.postgresql.org/docs/current/libpq-envars.html
 */
export const VARIABLES: Readonly<Record<string, string>> = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  service: "PGSERVICE",
  servicefile: "PGSERVICEFILE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  target_session_attrs: "PGTARGETSESSIONATTRS",
  channel_binding: "PGCHANNELBINDING",
  require_auth: "PGREQUIREAUTH",
  requirepeer: "PGREQUIREPEER",
  gssencmode: "PGGSSENCMODE",
  min_protocol_version: "PGMINPROTOCOLVERSION",
  requiressl: "PGREQUIRESSL",
  sslmode: "PGSSLMODE",
  sslnegotiation: "PGSSLNEGOTIATION",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslcertmode: "PGSSLCERTMODE",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
};

/** Settings of the server that node-postgres takes as parameters, in milliseconds. */
export const TIME_LIMITS = [
  "statement_timeout",
  "lock_timeout",
  "idle_in_transaction_session_timeout",
];

const WITHOUT_VARIABLE = [
  ...["sslpassword", "fallback_application_name", "replication", "search_path"],
  // Those of node-postgres, Prisma and JDBC.
  ...["ssl", "query_timeout", ...TIME_LIMITS],
  ...["schema", "pgbouncer", "sslaccept", "sslidentity"],
  ...["targetServerType", "readOnly"],
];

const NAMES = new Map<string, string>([
  ...[...Object.keys(VARIABLES), ...WITHOUT_VARIABLE].map((name) => [folded(name), name] as const),
  ["database", "dbname"],
  ["currentschema", "search_path"],
]);

/** Others' parameters that sound like protection or a place, and change neither. */
const HARMLESS = /^(sslcompression|sslsni|sslkeylogfile|maxprotocolversion|.*timeout)$/;
const TLS_SWITCH = /^((use|enable)?(ssl|tls)(mode|enabled)?|encrypt|(ssl)?rejectunauthorized)$/;
const TLS_WORD = /^(pg)?(ssl|tls|cert|encrypt|verif|secure|unauthorized)|(ssl|tls|cert)$|^ca$/;

const PLACES: readonly (readonly [RegExp, string])[] = [
  [/schema|searchpath/, "Name the schema with schema=NAME."],
  [/^(db|databasename|initialcatalog)$/, "Name the database in the URL's path."],
  [/^(server|servername|hostname|hosts)$/, "Name the host before the URL's path."],
  [
    /^((unix)?sock(et)?(path|dir|factory)?|cloudsqlinstance)$/,
    "Name a socket's folder with host=/FOLDER.",
  ],
  [/^(username|uid)$/, "Name the user with user=NAME."],
  [/^role$/, "Write options=-c%20role=NAME."],
];

/** A slip in one of these would go unnoticed, and cost the place or the protection. */
const GUARDED = [
  ...["schema", "search_path", "options", "dbname", "hostaddr", "target_session_attrs"],
  ...["sslmode", "sslrootcert", "sslaccept", "channel_binding", "require_auth", "gssencmode"],
];

/** Providers and tools add parameters of their own, so only those that may matter are refused. */
export const vocabulary: Vocabulary = {
  nameOf(written) {
    const name = NAMES.get(folded(written));
    // Under another spelling, a time may be in another unit.
    return name?.endsWith("timeout") && name !== written ? undefined : name;
  },

  objection(written, value) {
    const name = folded(written);
    if (HARMLESS.test(name) || (TLS_SWITCH.test(name) && OFF.test(value))) return undefined;
    if (name === "sslfactory" && value.endsWith(".NonValidatingFactory")) return undefined;
    const meant = GUARDED.find((known) => isOneSlipFrom(name, folded(known)));
    if (meant) return `Did you mean ${meant}?`;
    const words = written.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/);
    if (words.some((word) => TLS_WORD.test(word.toLowerCase()))) {
      return "Ask for TLS with sslmode, such as sslmode=verify-full, and name an authority with sslrootcert.";
    }
    return PLACES.find(([pattern]) => pattern.test(name))?.[1];
  },
};

/** One letter is missing, added or wrong, or two have changed places. */
function isOneSlipFrom(written: string, known: string): boolean {
  let same = 0;
  while (same < known.length && written[same] === known[same]) same++;
  const [a, b] = [written.slice(same), known.slice(same)];
  const isSwapped = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return isSwapped || a.slice(1) === b || a === b.slice(1) || a.slice(1) === b.slice(1);
}
