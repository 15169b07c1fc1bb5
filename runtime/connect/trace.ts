// Spans by OpenTelemetry's conventions for SQL clients.
import type { Dialect } from "../contracts/dialect.js";
import type { OpenOptions, SpanAttributes, Tracer } from "../contracts/options.js";
import { DataError } from "../errors.js";
import { tokenizeSql, type SqlSyntax } from "../sql-text/tokens.js";
import { BoundedCache } from "../util/bounded-cache.js";
import { harmlessly } from "./log.js";
import type { Observer, Subject } from "./observe.js";

const CLIENT_KIND = 2;
const ERROR_STATUS = 2;
const SYSTEMS = { sqlite: "sqlite", postgres: "postgresql", mysql: "mysql" };
const LONGEST_SUMMARY = 255;
const REMEMBERED = 500;

export async function tracing(
  tracer: Tracer,
  dialect: Dialect,
  url: string,
  options: OpenOptions,
): Promise<Observer> {
  const { syntax } = await dialect.migrations();
  const common = { "db.system.name": SYSTEMS[dialect.name], ...placeOf(url, options) };
  const known = new BoundedCache<string, SpanAttributes>(REMEMBERED);

  function attributesOf(subject: Subject): SpanAttributes {
    const { sql } = subject;
    return known.get(sql) ?? known.set(sql, { ...common, ...describe(subject, syntax) });
  }

  return (subject) => {
    const attributes = { ...attributesOf(subject) };
    const name = String(attributes["db.query.summary"] || attributes["db.system.name"]);
    const span = harmlessly("tracer", () =>
      tracer.startSpan(name, { kind: CLIENT_KIND, attributes }),
    );
    return (outcome) =>
      harmlessly("tracer", () => {
        // No message, since a database quotes values in those.
        if ("error" in outcome) {
          span?.setAttributes(failureOf(outcome.error));
          span?.setStatus({ code: ERROR_STATUS });
        }
        span?.end();
      });
  };
}

/** Empty where the URL does not say which server answers. */
function placeOf(url: string, { pool, replicas }: OpenOptions): SpanAttributes {
  if (pool || !URL.canParse(url)) return {};
  const { hostname, port, pathname, searchParams } = new URL(url);
  if (!hostname || ["host", "port", "dbname", "socket"].some((name) => searchParams.has(name)))
    return {};
  const isOneServer = !replicas?.length && !hostname.includes(",");
  return {
    ...(/^\/[^/%]+$/.test(pathname) && { "db.namespace": pathname.slice(1) }),
    ...(isOneServer && { "server.address": hostname.replace(/^\[|\]$/g, "") }),
    ...(isOneServer && port && { "server.port": Number(port) }),
  };
}

/** Handwritten SQL may hold users' values, so literals become `?` and comments go. */
function describe({ sql, reads = [], write }: Subject, syntax: SqlSyntax): SpanAttributes {
  const tokens = tokenizeSql(sql, syntax);
  const parts = tokens.map(({ kind, text, start }, at) => {
    const space = sql.slice(tokens[at - 1]?.end ?? 0, start);
    if (kind === "comment" || text.startsWith("/*")) return space;
    const isPlaceholder = kind === "number" && /[$?]/.test(sql.charAt(start - 1));
    return space + (kind === "string" || (kind === "number" && !isPlaceholder) ? "?" : text);
  });
  // What follows a quote that is never closed is text too.
  const unclosed = tokens.findIndex(({ kind, text }) => kind === "symbol" && /['"]/.test(text));
  const operation = tokens.find(({ kind }) => kind === "word")?.text.toUpperCase() ?? "";
  const tables = [...new Set(write ? [write.table, ...reads] : reads)];
  return {
    "db.query.text": (unclosed < 0 ? parts : parts.slice(0, unclosed)).join("").trim(),
    "db.query.summary": [operation, ...tables].join(" ").slice(0, LONGEST_SUMMARY),
    ...(tables.length === 1 && { "db.collection.name": tables[0] }),
  };
}

function failureOf(error: unknown): SpanAttributes {
  const { code, errno, name, syscall } = Object(error) as Record<string, unknown>;
  const type = String((!syscall && errno) || code || name || "_OTHER");
  const isAnswer = code !== undefined && !syscall && !(error instanceof DataError);
  return { "error.type": type, ...(isAnswer && { "db.response.status_code": type }) };
}
