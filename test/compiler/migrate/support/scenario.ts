import { suite } from "uvu";
import * as assert from "uvu/assert";
import { recordedSnapshot } from "../../../../compiler/migration-planner/index.js";
import { backends } from "../../../support/backends.js";
import { openDatabase } from "./database.js";
import { plan, record } from "./history.js";

/** One database and its migrations. */
class Scenario {
  recorded = [];

  constructor(db) {
    Object.assign(this, { db, target: db.target, run: db.run });
  }

  /** The script that the last migration ran here. */
  get script() {
    return this.recorded.at(-1).up[this.target];
  }

  /** Records and applies the schema. The result must equal a fresh database, and owe nothing. */
  async migrate(text, options) {
    await this.deploy(this.record(text, options));
    assert.not(this.plan(text).owed, "a diff straight after migrating");
  }

  plan(text) {
    return plan(this.db.declare(text), this.recorded);
  }

  /** The migrations so far, and one more. */
  record(text, options) {
    return record(this.recorded, this.db.declare(text), options);
  }

  async deploy(recorded) {
    await this.db.up(recorded);
    this.recorded = recorded;
    await this.#assertFresh();
  }

  async undo(migration = this.recorded.at(-1)) {
    await this.db.down(migration);
    this.recorded = this.recorded.filter((other) => other !== migration);
    await this.#assertFresh();
  }

  /** Gives the error of a migration that must fail and leave the structure as it was. */
  async refusal(text) {
    const before = await this.db.structure();
    const error = await this.db.up(this.record(text)).then(
      () => undefined,
      (e) => e,
    );
    assert.is(error?.code, "migration", "the migration is refused");
    assert.equal(await this.db.structure(), before);
    return error;
  }

  /** Each row as its values joined by "|". */
  async rows(sql) {
    return (await this.db.rows(sql)).map((row) => row.map(String).join("|"));
  }

  async #assertFresh() {
    const fresh = await this.db.freshStructure(recordedSnapshot(this.recorded));
    assert.equal(await this.db.structure(), fresh);
  }
}

/** `define` gets a `test` whose callback gets an empty database. */
export function scenarios(title, define, targets = ["sqlite", "postgres", "mysql"]) {
  for (const backend of backends.filter(({ target }) => targets.includes(target))) {
    const tests = suite(`${title} on ${backend.name}`);
    let db;
    tests.before(async () => void (db = await openDatabase(backend)));
    tests.after(() => db.close());
    define((name, run) =>
      tests(name, async () => {
        await db.empty();
        await run(new Scenario(db));
      }));
    tests.run();
  }
}
