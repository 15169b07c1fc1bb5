// Damaged input to our readers of stored formats, addresses and single values.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { jsonLiteral } from "../../compiler/adopt/json-literal.js";
import { SqlText } from "../../compiler/adopt/pull/sql-text.js";
import {
  readSnapshotFile,
  writeSnapshotFile,
} from "../../compiler/migration-planner/history/snapshot-file.js";
import { snapshotOf } from "../../compiler/snapshot/index.js";
import { Conventions } from "../../compiler/tools/transfer/import/conventions.js";
import { plainDate, plainInstant, plainTime } from "../../compiler/tools/transfer/import/dates.js";
import { plainNumber } from "../../compiler/tools/transfer/import/numbers.js";
import { parse } from "../../grammar/index.js";
import { readManifest } from "../../runtime/drivers/files/manifest.js";
import { SourceFile } from "../../runtime/drivers/files/source-file.js";
import { readUrl as readMysqlUrl } from "../../runtime/drivers/mysql/url.js";
import { readUrl as readPostgresUrl } from "../../runtime/drivers/postgres/address/url.js";
import { postgresSyntax } from "../../runtime/drivers/postgres/sql-syntax.js";
import { openCipher } from "../../runtime/encryption/cipher.js";
import { ConnectionError, DataError, EncryptionError, QueryError } from "../../runtime/errors.js";
import { readCursor, writeCursor } from "../../runtime/read/page-cursor.js";
import "../../runtime/node.js";
import { readMessage } from "../../runtime/session/change-message.js";
import { InvalidValue } from "../../runtime/values/invalid-value.js";
import { schemaOf } from "../support/check.js";
import { repositoryRoot } from "../support/scratch.js";
import { fuzz, onlyFailsWith } from "./damage.js";

test("a pulled JSON default is a value of the schema language, or is left out", () =>
  fuzz(
    String.raw`{"a b": [-1.5e3, 1e300, true, null], "c": "x\u00e9\n\"y", "": {}}`,
    (text) => {
      const literal = jsonLiteral(text);
      if (literal === undefined) return;
      const [, field] = schemaOf(`model M { id: int @id  j: json = ${literal} }`).models.get(
        "M",
      ).columns;
      equal(field.default.value, JSON.stringify(JSON.parse(text)));
    },
    0.3,
  ));

test("a damaged snapshot is read, or its fault is named", () => {
  const schema = schemaOf(`enum E { a }  type T { x: int = 1 }
    model M { id: int @id @auto  e: E = a  t: json<T>?  up: int? @references(M)  @@index([e]) }`);
  return fuzz(
    writeSnapshotFile({ parents: ["p"], snapshot: snapshotOf(schema) }),
    (text) => {
      const read = readSnapshotFile(text);
      if (!read.fault) equal(readSnapshotFile(writeSnapshotFile(read)).fault, undefined);
    },
    0.3,
  );
});

test("a folder's damaged manifest is read, or refused with its place", () =>
  fuzz(
    readFileSync(join(repositoryRoot, "fixtures/releases/0.1/save/.dsm/format.json"), "utf8"),
    (text) =>
      onlyFailsWith(DataError, () => readManifest(new SourceFile("f", Buffer.from(text)), "json")),
    0.3,
  ));

test("a damaged URL is read, or refused without its password", async () => {
  for (const [read, url] of [
    [readPostgresUrl, "postgres://u:hunter2@[::1]:5432/d%20b?sslmode=require&schema=s&options=-cx"],
    [readMysqlUrl, "mysql://u:hunter2@localhost:3306/d%20b?ssl-mode=required&connect-timeout=5"],
  ]) {
    const body = (text) => {
      try {
        read(text);
      } catch (error) {
        const isOnlyPassword = !text.replace("://u:hunter2@", "").includes("hunter2");
        const isQuoted = isOnlyPassword && error.message.includes("hunter2");
        if (!(error instanceof ConnectionError) || isQuoted) throw error;
      }
    };
    await fuzz(url, body, 0.3);
  }
});

test("a damaged ciphertext or page cursor gives its own value, or is refused", async () => {
  const cipher = await openCipher({ keys: { k1: Buffer.alloc(32, 1) }, current: "k1" });
  const field = { label: "t.c", model: "T", field: "c" };
  await fuzz(
    cipher.encrypt("text", field),
    async (text) => {
      const plain = await onlyFailsWith(EncryptionError, () => cipher.decrypt(text, field));
      equal(plain ?? "text", "text");
    },
    0.3,
  );
  const values = ["a", 2n ** 60n, null];
  await fuzz(
    writeCursor(values, "order"),
    async (text) => {
      const read = await onlyFailsWith(QueryError, () => readCursor(text, "order", 3, "M"));
      equal(read ?? values, values);
    },
    0.3,
  );
});

test("any message from another process gives changes that name a table", () =>
  fuzz('{"sender": 1, "changes": [{"table": "t", "operation": "insert", "count": 2}]}', (text) =>
    ok(readMessage(text).changes.every(({ table }) => typeof table === "string")),
  ));

test("a database's expression, however odd, stays one value of a pulled schema", () =>
  fuzz(
    `((a)::numeric(8, 2)[] > 1 and lower("b c" collate "C") <> 'x''y' /* ) */)`,
    async (text) => {
      const sql = new SqlText(text, { sql: { syntax: postgresSyntax }, reader: {} });
      const fields = [{ name: "a", column: "a", type: { kind: "int" } }];
      const schema = `model M { @@check(${sql.spellings(fields).at(-1)}) }`;
      equal(parse({ path: "schema.dsm", text: schema }).errors, []);
    },
    0.5,
  ));

test("a cell that is read as a date, a time or a number reads the same again", async () => {
  const asDecimal = (text, conventions) => plainNumber(text, { type: "decimal" }, conventions);
  const conventions = new Conventions({ timeZone: "Europe/Paris", dates: "dmy" });
  const point = new Conventions({ decimal: "point" });
  for (const [read, sample] of [
    [plainDate, "Friday, April 3rd, 26 0:00"],
    [plainTime, "1:05:09.250 p.m."],
    [plainInstant, "31/12/9999 23:59:59,5 GMT+05:30"],
    [plainInstant, "2026-03-29T01:30"],
    [asDecimal, "(€ 1.234,50e-2)"],
  ]) {
    await fuzz(
      sample,
      async (text) => {
        const plain = await onlyFailsWith(InvalidValue, () => read(text, conventions));
        if (plain !== undefined && plain !== text) equal(read(plain, point), plain);
      },
      0.5,
    );
  }
});

test.run();
