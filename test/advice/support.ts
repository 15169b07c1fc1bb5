// Each case provokes a message that gives advice, does what it says, and sees that work.
import { equal, fail, match, ok } from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { among, everyBackend, sqlite } from "../support/backends.js";
import { dsmc } from "../support/command-in-process.js";
import { scratchFolder, writeFiles } from "../support/scratch.js";

/**
 * A row is the advice as a pattern, a body, and the backends if they are not just SQLite. The body
 * gets a `Case`, and must come to `told` or `refused`.
 */
export function followAdvice(rows) {
  for (const [advice, body, backends = [sqlite]] of rows) {
    for (const backend of among(backends).filter((each) => everyBackend.includes(each))) {
      test(`${backend.name}: ${advice.source}`, async () => {
        const each = new Case(advice, backend, await backend.createUrl());
        await body(each);
        ok(each.message, "The advice was never given.");
      });
    }
  }
  test.run();
}

class Case {
  #advice;
  #folder;

  constructor(advice, backend, url) {
    this.#advice = advice;
    Object.assign(this, { backend, url });
  }

  /** A project whose `.env` names the case's database. */
  get folder() {
    return (this.#folder ??= scratchFolder({ ".env": `DATABASE_URL=${this.url}\n` }));
  }

  write(files) {
    writeFiles(this.folder, files);
  }

  read(path) {
    return readFileSync(join(this.folder, path), "utf8");
  }

  schema(text, targets = [this.backend.target]) {
    const block = `database D { targets: [${targets}]  url: env("DATABASE_URL") }`;
    this.write({ "schema.dsm": `${block}\n${text}\n` });
  }

  migrations() {
    return readdirSync(join(this.folder, "migrations")).sort();
  }

  /** The path of a file of the last migration: by default, its script for this backend. */
  last(file = `${this.backend.target}.up.sql`) {
    return `migrations/${this.migrations().at(-1)}/${file}`;
  }

  sql(text) {
    return this.backend.sql(this.url, text);
  }

  /** Each row as its values joined by "|". */
  async rows(text) {
    return (await this.sql(text)).map((row) => Object.values(row).join("|"));
  }

  /** `line` is split at spaces. The rest are arguments as they are. */
  async attempt(line, ...rest) {
    const { status, stdout, stderr } = await dsmc(this.folder, ...line.split(" "), ...rest);
    return { status, output: stdout + stderr };
  }

  async run(line, ...rest) {
    const { status, output } = await this.attempt(line, ...rest);
    equal(status, 0, `dsmc ${line}: ${output}`);
    return output;
  }

  /** Records a schema and applies it. */
  async migrate(text, flags = "") {
    this.schema(text);
    await this.run(`migrate new step ${flags}`.trim());
    await this.run("migrate up");
  }

  /** Connects with the generated code as it is at this moment. */
  async connect(options, url = this.url) {
    const copy = scratchFolder();
    cpSync(this.folder, copy, { recursive: true });
    const { connect } = await import(pathToFileURL(join(copy, "generated/index.ts")).href);
    return connect(url, { ...this.backend.options, ...options });
  }

  async connects(options) {
    await (await this.connect(options)).close();
  }

  /** Some output has the advice. */
  told(message) {
    match(message, this.#advice);
    return (this.message = message);
  }

  /** A command, or a function, fails with the advice. */
  async refused(action, ...rest) {
    if (typeof action === "string") {
      const { status, output } = await this.attempt(action, ...rest);
      ok(status !== 0, `dsmc ${action} succeeded: ${output}`);
      return this.told(output);
    }
    try {
      await action();
    } catch (error) {
      return this.told(error.message);
    }
    return fail("The call succeeded.");
  }

  /** Runs, to the letter, the command in the message that starts so. */
  obey(start) {
    const lines = [...this.message.matchAll(/`dsmc ([^`]+)`|^ {2}dsmc (.+)$/gm)];
    const line = lines.map((found) => found[1] ?? found[2]).find((one) => one.startsWith(start));
    ok(line, `There is no \`dsmc ${start}\` in: ${this.message}`);
    return this.run(line);
  }
}
