import * as assert from "uvu/assert";
import { migrationFiles } from "../../../../compiler/migration-planner/index.js";
import { planMigration } from "../../../support/compiler.js";
import { InvalidSchema, migrationOf, schemaOf } from "../support/history.js";
import { byId } from "./draft.js";
import { expectedRows, Refused, Undecided } from "./expected-rows.js";
import { writeHints } from "./hints.js";
import { mutate } from "./mutations.js";
import { randomOf } from "./random.js";
import { render } from "./render.js";
import {
  addHandMade,
  assertHandMade,
  assertRows,
  assertSearches,
  createLog,
  insertRows,
} from "./tables.js";

const STEPS = 4;
const START = ["addEnum", "addModel", "addModel", "addReference"];

/** What the rows may rightly make a migration fail with. */
export const REFUSAL =
  /has values that|required|constraint failed|violate|unique index|foreign key does|null values/i;

export const newTally = () => ({ applied: 0, refused: 0, undone: 0, undoRefused: 0, values: 0 });

/** A database with its rows and migrations, and the draft that they were recorded from. */
export class Chain {
  draft = { nextId: 1, enums: [], models: [], views: [] };
  recorded = [];
  rows = {};
  trail = [];
  #count = 0;

  constructor(db, seed, tally = newTally()) {
    Object.assign(this, { db, tally, random: randomOf(seed) });
  }

  async start() {
    await this.db.empty();
    await createLog(this.db);
    await this.step(START);
  }

  /** A random change that the checker accepts and that owes a migration. */
  propose(names, nextId = this.draft.nextId) {
    for (;;) {
      const draft = { ...structuredClone(this.draft), nextId };
      const chosen = names ?? Array(1 + this.random.below(5)).fill(undefined);
      for (const name of chosen) mutate(draft, this.random, name);
      if (!writeHints(this.draft, draft)) continue;
      try {
        const text = this.db.declare(render(draft));
        const schema = schemaOf(text);
        const plan = planMigration(schema, this.recorded);
        if (!plan.owed) continue;
        return { draft, text, schema, plan, migration: migrationOf(migrationFiles(plan)) };
      } catch (error) {
        if (!(error instanceof InvalidSchema)) throw error;
      }
    }
  }

  /** Migrates up, down and up again. A migration that is rightly refused is thrown away. */
  async step(names) {
    const { draft, text, schema, plan, migration } = this.propose(names);
    const [earlier, history] = [this.draft, [...this.recorded, migration]];
    const { target } = this.db;
    this.trail = [render(earlier), text, migration.up[target], migration.down[target]];
    assert.not(planMigration(schema, history).owed, "a diff straight after recording");

    const old = await this.db.structure();
    const fresh = await this.db.freshStructure(plan.snapshot);
    const up = () => this.#move(draft, fresh, () => this.db.up(history));
    if (!(await up())) return;
    if (await this.#move(earlier, old, () => this.db.down(migration), true)) {
      if (!(await up())) return this.#use();
    }
    this.recorded = history;
    await this.#use();
    await assertSearches(this.db, plan.snapshot);
    await this.db.afterStep?.(plan.snapshot);
  }

  /** Gives whether the database moved. */
  async #move(draft, structure, migrate, undoing = false) {
    this.trail[4] = `${undoing ? "down" : "up"} over ${JSON.stringify(this.rows)}`;
    let expected;
    try {
      expected = expectedRows(this.draft, draft, this.rows, undoing);
    } catch (error) {
      if (error instanceof Undecided) return false;
      if (!(error instanceof Refused)) throw error;
      await this.#assertRefused(migrate, error.message);
      this.tally[undoing ? "undoRefused" : "refused"]++;
      return false;
    }
    await migrate();
    assert.equal(await this.db.structure(), structure, "the structure");
    this.rows = await assertRows(this.db, draft, expected);
    const added = draft.models.filter(({ id }) => !byId(this.draft.models, id));
    for (const model of added) await addHandMade(this.db, model);
    this.draft = draft;
    this.tally[undoing ? "undone" : "applied"]++;
    this.tally.values += Object.values(this.rows).flat().flatMap(Object.values).length;
    return true;
  }

  async #assertRefused(migrate, reason) {
    const structure = await this.db.structure();
    const error = await migrate().then(
      () => undefined,
      (thrown) => thrown,
    );
    assert.is(error?.code, "migration", `a refusal, because ${reason}`);
    assert.match(error.message, REFUSAL);
    assert.equal(await this.db.structure(), structure, "the structure after a refusal");
    await assertRows(this.db, this.draft, this.rows);
  }

  /** The database has to go on working: inserts, numbering, and what was made by hand. */
  async #use() {
    const { db, draft, random } = this;
    const { rows, inserted } = await insertRows(db, draft, this.rows, random, () => ++this.#count);
    await assertHandMade(db, draft, inserted);
    this.rows = rows;
  }
}

/** Runs `work`, and adds to a failure what is needed to understand it. */
export async function explaining(chain, seed, work) {
  try {
    await work();
  } catch (error) {
    const details = [error.message, error.details, ...chain.trail].filter(Boolean);
    throw new Error(`Seed ${seed} on ${chain.db.target}: ${details.join("\n-----\n")}`, {
      cause: error,
    });
  }
}

export function walkChain(db, seed, tally) {
  const chain = new Chain(db, seed, tally);
  return explaining(chain, seed, async () => {
    await chain.start();
    for (let step = 0; step < STEPS; step++) await chain.step();
  });
}
