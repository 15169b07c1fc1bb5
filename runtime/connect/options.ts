import {
  JOURNAL_MODES,
  schemeOfPool,
  SYNCHRONOUS_LEVELS,
  type DriverOptions,
  type Tracer,
} from "../contracts/options.js";
import type { EncryptionKeys, KeyProvider } from "../encryption/keys.js";
import { ConnectionError } from "../errors.js";
import type { MigrationOptions } from "../migration-runner/types.js";
import type { SessionOptions } from "../session/session.js";
import { isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";

export interface ConnectOptions<Database>
  extends DriverOptions, SessionOptions, MigrationOptions<Database> {
  /** For `@encrypted` fields. */
  readonly encryption?: EncryptionKeys | KeyProvider;
  /** `false` spares a page the download of Kysely, where it uses neither `db.kysely` nor its expressions. */
  readonly kysely?: boolean | undefined;
  /** URLs that replace those of the schema's `store` blocks, by name. */
  readonly stores?: Readonly<Record<string, string | undefined>>;
}

/** Node's timers and the databases' own limits both end here. */
const LONGEST_TIME = 2 ** 31 - 1;
const MOST_CONNECTIONS = 10_000;
const MOST_THREADS = 64;

interface Rule {
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
}

function ofType(type: string, expected: string): Rule {
  return { expected, accepts: (value) => typeof value === type };
}

function whole(noun: string, least: number, most: number): Rule {
  return {
    expected: `a whole number of ${noun} from ${least} to ${most}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  };
}

function oneOf(choices: readonly unknown[]): Rule {
  return { expected: `one of ${choices.join(", ")}`, accepts: (value) => choices.includes(value) };
}

const flag = ofType("boolean", "true or false");
const text = ofType("string", "text");
const callback = ofType("function", "a function");
const time = whole("milliseconds", 1, LONGEST_TIME);
const size = whole("connections", 1, MOST_CONNECTIONS);
const threads = whole("threads", 1, MOST_THREADS);

const RULES: Readonly<Record<keyof ConnectOptions<unknown>, Rule>> = {
  baseDirectory: text,
  readOnly: flag,
  lockTimeout: time,
  statementTimeout: time,
  idleTimeout: time,
  log: callback,
  logParameters: flag,
  tracer: {
    expected: 'a tracer of OpenTelemetry, such as trace.getTracer("dsmc")',
    accepts: (value) => callback.accepts((Object(value) as Partial<Tracer>).startSpan),
  },
  externalChanges: flag,
  kysely: flag,
  journalMode: oneOf(JOURNAL_MODES),
  synchronous: oneOf(SYNCHRONOUS_LEVELS),
  foreignKeys: flag,
  parallel: {
    expected: `true, false or ${threads.expected}`,
    accepts: (value) => flag.accepts(value) || threads.accepts(value),
  },
  poolSize: size,
  pool: {
    expected: "a pool of pg or mysql2",
    accepts: (value) => schemeOfPool(value) !== undefined,
  },
  driver: {
    expected: 'a CustomDriver of dsmc/driver: { dialect: "postgres", maxConnections?, connect() }',
    accepts(value) {
      const { dialect, connect, maxConnections = 1 } = Object(value) as Record<string, unknown>;
      return dialect === "postgres" && callback.accepts(connect) && size.accepts(maxConnections);
    },
  },
  pooler: flag,
  directUrl: text,
  replicas: {
    expected: "an array of URLs",
    accepts: (value) => Array.isArray(value) && value.every(text.accepts),
  },
  readYourWrites: whole("milliseconds", 0, LONGEST_TIME),
  stores: {
    expected: "an object of URLs by store",
    accepts: (value) =>
      isRecord(value) &&
      Object.values(value).every((url) => url === undefined || text.accepts(url)),
  },
  actor: callback,
  encryption: { expected: "keys or a provider of keys", accepts: isRecord },
  migrate: flag,
  recreate: flag,
  checkMigrations: flag,
  migrationLockTimeout: {
    expected: "a number of milliseconds, 0 or more",
    accepts: (value) => typeof value === "number" && value >= 0,
  },
  onCreate: callback,
  onOpen: callback,
  onDestructiveMigration: callback,
};

/** What other libraries call some of them. */
const OTHER_NAMES = new Map([
  ["busytimeout", "lockTimeout"],
  ["timeout", "lockTimeout"],
  ["max", "poolSize"],
  ["logger", "log"],
  ["pgbouncer", "pooler"],
  ["ssl", "sslmode in the URL"],
]);

/** A message never holds the value, which may be a URL with a password. */
export function checkOptions(options: unknown): void {
  if (!isRecord(options)) {
    throw new ConnectionError(`The options of connect() are an object, not ${kindOf(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new ConnectionError(`connect() has no option ${JSON.stringify(name)}.${hint(name)}`);
    }
    const { accepts, expected } = RULES[name as keyof typeof RULES];
    if (value !== undefined && !accepts(value)) {
      throw new ConnectionError(`The option ${name} must be ${expected}.`);
    }
  }
  if (options.readOnly && (options.migrate || options.recreate)) {
    throw new ConnectionError("A readOnly database cannot be migrated. Drop one of the options.");
  }
}

function hint(name: string): string {
  const folded = name.toLowerCase().replaceAll("_", "");
  const meant =
    Object.keys(RULES).find((known) => known.toLowerCase() === folded) ?? OTHER_NAMES.get(folded);
  return meant ? ` Use ${meant}.` : "";
}
