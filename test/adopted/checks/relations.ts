import { oneOf, some } from "../../../runtime/index.js";
import { CommandError, mentions, mismatch, show } from "../judge.js";
import { SERIAL } from "../random-tables.js";
import { joinCondition } from "../table-sql.js";
import { serialsOf } from "./reads.js";

const isOn = (fields, columns) =>
  fields.map(({ column }) => column).join() === columns.map(({ name }) => name).join();

/** Each way through the table's foreign keys, with the join of `a` to `b` that it stands for. */
function pathsThrough(table, { modelOf }) {
  const direct = table.references.flatMap((reference) => {
    const { parent, columns, targets } = reference;
    const involved = [...targets, ...columns];
    return [
      {
        from: table,
        columns: involved,
        fits: ({ kind, fields }) => kind === "reference" && isOn(fields, columns),
        join: `join ${parent.name} b on ${joinCondition(reference, "b", "a")}`,
      },
      {
        from: parent,
        columns: involved,
        fits: ({ kind, targetFields }) =>
          ["one", "many"].includes(kind) && isOn(targetFields, columns),
        join: `join ${table.name} b on ${joinCondition(reference, "a", "b")}`,
      },
    ];
  });
  const through = (table.isJoin ? [table.references, table.references.toReversed()] : []).map(
    ([near, far]) => ({
      from: near.parent,
      columns: [near, far].flatMap(({ targets, columns }) => [...targets, ...columns]),
      fits: ({ through }) => through === modelOf(table).name,
      join: `join ${table.name} j on ${joinCondition(near, "a", "j")} join ${far.parent.name} b on ${joinCondition(far, "b", "j")}`,
    }),
  );
  return [...direct, ...through].map((path) => ({
    ...path,
    relation: modelOf(path.from).relations.find(path.fits),
  }));
}

const listOf = (related) => [related ?? []].flat();

/** The runtime's questions about a column, and about which keys are equal, read no row of a table. */
const readsRows = ({ sql }) =>
  !/^\s*select (dense_rank|(concat\()?json_(build_)?array)\(/.test(sql);

/** Compares what each row is related to, and the number of rows that were read to find that out. */
async function verifyRelated(log, expected, ownRows, read) {
  log.length = 0;
  const related = (await read()).map((each) => serialsOf(listOf(each)));
  const rowsRead = log.filter(readsRows).reduce((sum, { rows = 0 }) => sum + rows, 0);
  const returned = ownRows + related.flat().length;
  const waste = {
    symptom: "reads more rows than it returns",
    detail: `${rowsRead} read, ${returned} returned`,
  };
  return mismatch(related, expected) ?? (rowsRead > returned ? waste : undefined);
}

async function checkPath(
  { judge, oracle, project, random },
  { from, columns, join, relation },
  rows,
) {
  const pairs = await oracle.select(
    `select a.${SERIAL}, b.${SERIAL} from ${from.name} a ${join} order by 1, 2`,
  );
  const relatedTo = (row) => pairs.filter(([a]) => a === row[SERIAL]).map(([, b]) => b);
  const repository = project.repositoryOf(from);
  const { name } = relation;
  const bare = (query) => query.select(SERIAL);

  for (const chosen of [rows, rows.filter(() => random.chance(40))].filter(
    ({ length }) => length > 0,
  )) {
    const serials = serialsOf(chosen);
    const subject = (how) => ({
      call: `${from.name}: ${how} of ${name} (${relation.kind}), for rows ${show(serials)}`,
      columns,
    });
    const expected = chosen.map(relatedTo);
    const parents = bare(
      repository
        .query()
        .where({ [SERIAL]: oneOf(serials) })
        .orderBy(SERIAL),
    );
    const include = (refine) => async () =>
      (await parents.include({ [name]: refine }).execute()).map((row) => row[name]);
    const refine = random.pick([bare, undefined]);

    await judge("include", subject("include"), () =>
      verifyRelated(project.log, expected, chosen.length, include(refine ?? true)),
    );
    await judge("load", subject("load"), () =>
      verifyRelated(project.log, expected, 0, () => repository.load(chosen, name, refine)),
    );
    if (["reference", "one"].includes(relation.kind)) continue;
    const firsts = expected.map((list) => list.slice(0, 1));
    await judge("include with a limit", subject("limit(1)"), () =>
      verifyRelated(
        project.log,
        firsts,
        chosen.length,
        include((query) => bare(query).orderBy(SERIAL).limit(1)),
      ),
    );
  }
  await judge(
    "filter: some",
    { call: `${from.name}.where({ ${name}: some({ mark: 0 }) })`, columns },
    async () => {
      const found = await bare(repository.query().where({ [name]: some({ mark: 0 }) })).execute();
      return mismatch(serialsOf(found), [...new Set(pairs.map(([a]) => a))]);
    },
  );
}

const mayLackRelation = ({ isAwkward, sql, type }) => isAwkward || type.unlike.includes(sql);

/** `rowsRead` has the readable rows of each table. */
export async function checkRelations(context, table, rowsRead) {
  const { judge, project } = context;
  for (const path of pathsThrough(table, project)) {
    const { from, columns, relation } = path;
    const subject = {
      call: `from ${from.name}: ${path.join}`,
      columns,
      mayBeRefused: mayLackRelation,
    };
    await judge("pull a relation", subject, () => {
      if (relation) return undefined;
      const lines = project.remarks
        .split("\n")
        .filter((line) => mentions(line, table) && /foreign key/.test(line));
      if (lines.length > 0) throw new CommandError(lines.join("\n"));
      return { symptom: "drops it without a word", detail: "the model has no such relation" };
    });
    if (relation) await checkPath(context, path, rowsRead.get(from));
  }
}
