import * as assert from "uvu/assert";
import { sqlserverDialect } from "../../../compiler/dialects/sqlserver/index.js";
import { snapshotOf } from "../../../compiler/snapshot/index.js";
import { check } from "../../support/compiler.js";
import { record, schemaOf } from "../migrate/support/history.js";
import { Catalog } from "./catalog.js";

export const forSqlServer = (text) => `database Test { targets: [sqlserver] }\n${text}`;

export function ddlOf(text) {
  return sqlserverDialect.createSchema(snapshotOf(schemaOf(forSqlServer(text))));
}

/** Each error, after the text that it points at. */
export function errorsOf(body) {
  const text = forSqlServer(body);
  return check([{ path: "schema.dsm", text }])
    .diagnostics.filter(({ severity }) => severity === "error")
    .map(({ location, message }) => `${text.slice(location.start, location.end)}: ${message}`);
}

/** Statements as the server gets them, out of their EXEC. */
export function unwrapped(script) {
  return script.replace(/^EXEC\(N'((?:[^']|'')*)'\)/gm, (_, text) => text.replaceAll("''", "'"));
}

/** Versions of a schema, each of which is migrated to, back from and to again. */
export class Versions {
  recorded = [];
  #catalog = new Catalog();

  /** Gives the scripts. */
  next(text) {
    const earlier = this.#catalog.describe();
    const fresh = new Catalog().run(ddlOf(text)).describe();
    this.recorded = record(this.recorded, forSqlServer(text));
    const { up, down } = this.recorded.at(-1);
    for (const [script, expected] of [
      [up.sqlserver, fresh],
      [down.sqlserver, earlier],
      [up.sqlserver, fresh],
    ]) {
      try {
        assert.equal(this.#catalog.run(script).describe(), expected);
      } catch (error) {
        error.message += `\n${text}\n${script}`;
        throw error;
      }
    }
    return { up: up.sqlserver, down: down.sqlserver };
  }
}
