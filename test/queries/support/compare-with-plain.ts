import { isDeepStrictEqual } from "node:util";
import { pulledFrom } from "../../compiler/adopt/support.js";
import { buildProject } from "../../support/project.js";
import { createAdoptedLab } from "./adopted-lab.js";
import { adoptedGenerator } from "./generate-adopted.js";
import { openPlainSession } from "./plain-sessions.js";
import { createRandom } from "./random.js";

/**
 * Pulls tables that were made in the backend's own SQL, and runs `count` random reads both through
 * the generated code and as plain statements. Gives what was run, and each thing that differed.
 */
export async function compareWithPlain({ backend, seed, count }) {
  const random = createRandom(seed);
  const { columns, sql } = createAdoptedLab(random, backend.target);
  const { text, url } = await pulledFrom(backend, sql);
  const cases = random.some(count, count, adoptedGenerator(random, backend.target, columns));
  const queries = cases.map(({ text: body, parameters }, at) => {
    const declared = parameters?.map(({ type }, place) => `p${place}: ${type}`);
    return declared ? `query q${at}(${declared}) { ${body} }` : "";
  });
  const { generated } = await buildProject([text, ...queries].join("\n"));
  let sent;
  const log = (entry) => (sent = entry);
  const db = await generated.connect(url, { checkMigrations: false, log, logParameters: true });
  const session = await openPlainSession[backend.target](url);
  const totals = { generated: count, compared: 0, indexed: 0, rows: 0, problems: [] };

  async function problemWith({ plain, values, parameters, call, ordered, mixesZones }, at) {
    const given = parameters?.map(({ value }, place) => [`p${place}`, value]);
    const running = call ? call(db) : db.queries[`q${at}`](Object.fromEntries(given));
    const found = await running.catch((error) => error);
    let expected;
    try {
      expected = await session.run(plain, values);
    } catch {
      // Such as two collations that the database will not choose between.
      return undefined;
    }
    if (found instanceof Error) return found.message;
    const [ours, theirs] = [found, expected].map((rows) => {
      const texts = rows.map((row) => Object.values(row).join(":"));
      return ordered ? texts : texts.sort();
    });
    totals.compared++;
    totals.rows += ours.length;
    if (!isDeepStrictEqual(ours, theirs)) {
      return `gives ${ours.length} rows (${ours.slice(0, 8)}), and not ${theirs.length} (${theirs.slice(0, 8)})`;
    }
    if (mixesZones) return undefined;
    const wanted = await session.planPlain(plain, values);
    const plan = await session.planOurs(sent.sql, sent.parameters);
    if (wanted.searches > 0) totals.indexed++;
    const isWorse =
      (wanted.searches > 0 && plan.searches === 0) ||
      plan.searches < wanted.searches - countOfOr(plain) ||
      (plain.includes("limit") && plan.sorts > wanted.sorts);
    return isWorse
      ? `is planned as\n${plan.steps.join("\n")}\nand not as\n${wanted.steps.join("\n")}`
      : undefined;
  }

  try {
    for (const [at, each] of cases.entries()) {
      const problem = await problemWith(each, at);
      if (!problem) continue;
      const types = columns.filter(({ name }) => new RegExp(`\\b${name}\\b`).test(each.plain));
      const about = types.map(({ name, type }) => `${name} ${type}`).join(", ");
      totals.problems.push(`${each.text}\n${about}; ${each.values}\n${sent.sql}\n${problem}`);
    }
  } finally {
    await Promise.all([db.close(), session.close()]);
  }
  return totals;
}

/** A planner may serve the sides of an `or` with one search or with several. */
function countOfOr(text) {
  return text.split(" or ").length - 1;
}
