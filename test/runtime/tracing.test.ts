import { deepStrictEqual as equal, match, ok, rejects } from "node:assert/strict";
import { context, SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import * as sdk from "@opentelemetry/sdk-trace-base";
import { sql } from "kysely";
import { test } from "uvu";
import { backends } from "../support/backends.js";
import { collect } from "../support/conformance.js";
import { buildProject } from "../support/project.js";

const SCHEMA = `
database App { targets: [sqlite, postgres, mysql] }
model Cook { id: int @id @auto  name: string(20) @unique }`;

const SYSTEMS = { sqlite: "sqlite", postgres: "postgresql", mysql: "mysql" };
const CLASHES = { sqlite: "SQLITE_CONSTRAINT_UNIQUE", postgres: "23505", mysql: "1062" };

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
const exporter = new sdk.InMemorySpanExporter();
const tracer = new sdk.BasicTracerProvider({
  spanProcessors: [new sdk.SimpleSpanProcessor(exporter)],
}).getTracer("dsmc");

let project;
test.before(async () => void (project = await buildProject(SCHEMA)));

/** The spans directly under one that is around `work`. */
function spansOf(work) {
  return tracer.startActiveSpan("request", async (parent) => {
    await work();
    const { spanId } = parent.spanContext();
    return exporter.getFinishedSpans().filter((span) => span.parentSpanContext?.spanId === spanId);
  });
}

for (const backend of backends) {
  test(`${backend.name}: each statement is a client span under its caller's`, async () => {
    const { db, url } = await project.open(backend, { tracer });
    const [reads, writes, streams] = await Promise.all([
      spansOf(() => db.cook.findById(7)),
      spansOf(() => db.transaction((tx) => tx.cook.insert({ name: "private" }))),
      spansOf(() => collect(db.cook.query().stream())),
    ]);
    const inserting =
      backend.target === "mysql"
        ? ["SAVEPOINT", "INSERT cook", "SELECT cook", "RELEASE"]
        : ["INSERT cook"];
    equal(
      [reads, writes, streams].map((spans) => spans.map(({ name }) => name)),
      [["SELECT cook"], ["BEGIN", ...inserting, "COMMIT"], ["SELECT cook"]],
    );
    const { "db.query.text": text, ...attributes } = reads[0].attributes;
    match(text, /^select .* = (\?|\$1)/);
    const { hostname, port, pathname } = new URL(url);
    equal(attributes, {
      "db.system.name": SYSTEMS[backend.target],
      "db.query.summary": "SELECT cook",
      "db.collection.name": "cook",
      ...(hostname && {
        "db.namespace": pathname.slice(1),
        "server.address": hostname,
        "server.port": Number(port),
      }),
    });
    equal(reads[0].kind, SpanKind.CLIENT);

    const failures = await spansOf(() => rejects(db.cook.insert({ name: "private" })));
    const failed = failures.find(({ status }) => status.code === SpanStatusCode.ERROR);
    equal(failed.attributes["db.response.status_code"], CLASHES[backend.target]);
    equal(failed.attributes["error.type"], CLASHES[backend.target]);

    const handwritten = await spansOf(async () => {
      await sql`select 'private', 4711 /* private */`.execute(db.kysely);
      await rejects(sql`select 'private`.execute(db.kysely));
    });
    equal(handwritten[0].attributes["db.query.text"], "select ?, ?");
    const recorded = [...writes, ...failures, ...handwritten].map((span) => [
      span.attributes,
      span.status,
      span.events,
    ]);
    ok(!JSON.stringify(recorded).includes("private"));
    await db.close();
  });
}

test("a tracer that throws fails no call, and one that is none is refused", async () => {
  const broken = { startSpan: () => ({ end: () => JSON.parse("") }) };
  const warned = new Promise((resolve) => process.once("warning", resolve));
  const { db } = await project.open(backends[0], { tracer: broken });
  equal((await db.cook.insert({ name: "al" })).name, "al");
  match((await warned).message, /The tracer option of connect\(\) threw/);
  await db.close();
  await rejects(project.open(backends[0], { tracer: true }), /trace\.getTracer/);
});

test.run();
