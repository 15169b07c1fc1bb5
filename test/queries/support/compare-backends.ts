import { inspect, isDeepStrictEqual } from "node:util";
import { backends } from "../../support/backends.js";
import { check } from "../../support/compiler.js";
import { buildProject } from "../../support/project.js";
import { expressionGenerator, KINDS } from "./generate-expression.js";
import { PARAMETERS, queryGenerator } from "./generate-query.js";
import { fillLab, labColumns, labSchema } from "./lab.js";
import { createRandom } from "./random.js";
import { ALL_TARGETS, forTargets } from "./targets.js";

/** What the generator may get wrong by chance. Any other diagnostic is a fault. */
const FAIR_REFUSALS = ["not-portable", "invalid-clause", "misplaced-expression", "invalid-literal"];

/**
 * Makes `count` random queries, writes, views or computed fields, and runs those that compile on every
 * backend. Gives what was run, and a description of each thing that went wrong.
 */
export async function compareBackends({ seed, count, as: what }) {
  const cases = generate(createRandom(seed), count, what);
  const as = what === "pasted query" ? "query" : what;
  const totals = {
    generated: count,
    accepted: 0,
    onMysql: 0,
    overflowed: 0,
    rows: 0,
    problems: [],
  };
  const { diagnostics } = check([
    { path: "lab.dsm", text: forTargets(ALL_TARGETS) + labSchema },
    ...cases.map((each) => ({ path: each.name, text: declaration(each, as) })),
  ]);
  const [everywhere, elsewhere] = [[], []];
  for (const each of cases) {
    const own = diagnostics.filter(({ location }) => location.file === each.name);
    const unfair = own.find(({ code }) => !FAIR_REFUSALS.includes(code));
    if (unfair) totals.problems.push(`${each.text}\nwas refused: ${unfair.message}`);
    if (own.length === 0) everywhere.push(each);
    else if (own.every(({ message }) => message.startsWith("The target `mysql`")))
      elsewhere.push(each);
  }
  await compare(everywhere, ALL_TARGETS, { seed, as }, totals);
  // What MySQL alone cannot run is still compared on the others.
  await compare(elsewhere, ["sqlite", "postgres"], { seed, as }, totals);
  return { ...totals, accepted: everywhere.length + elsewhere.length, onMysql: everywhere.length };
}

async function compare(accepted, targets, { seed, as }, totals) {
  const used = backends.filter(({ target }) => targets.includes(target));
  if (accepted.length === 0 || used.length < 2) return;
  const declarations = accepted.map((each) => declaration(each, as));
  const project = await buildProject([forTargets(targets), labSchema, ...declarations].join("\n"));
  const opened = await Promise.all(used.map((backend) => project.open(backend)));
  try {
    for (const { db } of opened) await fillLab(db, project.schema, seed);
    for (const each of accepted) {
      const results = [];
      for (const { db } of opened) results.push(await run(db, each, as).catch((error) => error));
      const failures = results.filter((result) => result instanceof Error);
      // Where a row that overflows is filtered out, it is up to the planner whether that is seen.
      if (failures.length > 0 && failures.every(isOverflow)) totals.overflowed++;
      else {
        const problem =
          failures.length > 0
            ? `${used[results.findIndex((result) => result instanceof Error && !isOverflow(result))].name}: ${failures.find((error) => !isOverflow(error)).message}`
            : judge(each, results, fieldsOf(project.schema, each, as), used);
        if (problem) totals.problems.push(`${each.text}\n${problem}`);
        else totals.rows += results[0].length;
      }
    }
  } finally {
    await Promise.all(opened.map(({ db }) => db.close()));
  }
}

function generate(random, count, as) {
  const query = queryGenerator(random, {
    forView: as === "view",
    forWrite: as === "write",
    borrowed: as === "pasted query",
  });
  const kinds = KINDS.filter((kind) => kind !== "wide");
  const expression = expressionGenerator(random, { kinds });
  const scope = labColumns.map(({ name, kind }) => ({ text: name, kind }));
  return random.some(count, count, (index) => {
    if (as !== "computed") return { name: `q${index}`, ...query() };
    const kind = random.pick(["bool", "bool", "text", "float", "enum", "date", "datetime", "time"]);
    const type = { text: "string", enum: "Size" }[kind] ?? kind;
    return { name: `q${index}`, type, text: expression(kind, scope, 2), ordered: true };
  });
}

const parametersIn = (text) =>
  Object.keys(PARAMETERS).filter((name) => new RegExp(`:${name}\\b`).test(text));

function declaration({ name, text, type }, as) {
  if (as === "view") return `view ${name} { ${text} }`;
  // Each has a table of its own, so that one that overflows keeps no other's rows out.
  if (as === "computed") {
    const fields = /model One \{([^}]*)\}/.exec(labSchema)[1];
    return `model ${name} { ${fields} x: ${type}? @computed(${text})
        query fill() { insert into ${name} (${labColumns.map((column) => column.name)}) select * from One returning x } }
        query ${name}() { select ${text} as x from One order by id }`;
  }
  const parameters = parametersIn(text).map((each) => `${each}: ${PARAMETERS[each][0]}`);
  return `query ${name}(${parameters.join(", ")}) { ${text} }`;
}

async function run(db, { name, text }, as) {
  if (as === "view") return db[name].findAll();
  const given = Object.fromEntries(parametersIn(text).map((each) => [each, PARAMETERS[each][1]]));
  if (as === "query") return db.queries[name](given);
  if (as === "write") {
    const work = await db.begin();
    return work.queries[name](given).finally(() => work.rollback());
  }
  await db[name].fill();
  const [stored, queried] = [
    await db[name].query().select("x").orderBy("id").execute(),
    await db.queries[name](),
  ];
  if (!isDeepStrictEqual(stored.map(canonical), queried.map(canonical))) {
    throw new Error(`is stored as ${inspect(stored)}, and queried as ${inspect(queried)}`);
  }
  return stored;
}

function isOverflow({ code, message }) {
  return (
    (code === "validation" && /overflow|out of range/.test(message)) ||
    (code === "decode" && /2\^53/.test(message))
  );
}

function fieldsOf(schema, { name }, as) {
  return as === "view"
    ? schema.views.get(name).fields
    : schema.queries.find((query) => query.name === name).result.row.fields;
}

/** Floats may differ in their last digits, with the order in which they are added. */
function canonical(row) {
  return inspect(
    Object.values(row).map((value) =>
      typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(12)) : value,
    ),
    { breakLength: Infinity },
  );
}

function judge({ ordered }, results, fields, used) {
  for (const row of results.flat()) {
    const stray = fields.find((field) => !fits(row[field.name], field));
    if (stray)
      return `gave ${inspect(row[stray.name])} for ${stray.name}: ${inspect(stray.type)}, optional: ${stray.optional}`;
  }
  const [first, ...others] = results.map((rows) =>
    ordered ? rows.map(canonical) : rows.map(canonical).sort(),
  );
  const second = others.find((rows) => !isDeepStrictEqual(first, rows));
  if (!second) return undefined;
  const at = Math.max(
    first.findIndex((row, index) => row !== second[index]),
    0,
  );
  return `${used[others.indexOf(second) + 1].name} differs at row ${at} of ${first.length} and ${second.length}:\n${first[at]}\n${second[at]}`;
}

/** The decoders have already refused a value of the wrong kind. */
function fits(value, { type, optional }) {
  if (value === null) return optional;
  if (type.kind === "int") return (value | 0) === value;
  if (type.kind === "float") return Number.isFinite(value);
  if (type.kind === "string") return [...value].length <= (type.length ?? Infinity);
  if (type.kind !== "decimal") return true;
  const [whole, fraction = ""] = value.replace(/^-?0?/, "").split(".");
  return fraction.length === type.scale && whole.length <= type.precision - type.scale;
}
