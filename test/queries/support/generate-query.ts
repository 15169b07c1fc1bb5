// Random selects over the lab tables, each with one right answer as a multiset or in full order.
import { expressionGenerator, KINDS } from "./generate-expression.js";
import { labColumns } from "./lab.js";

export const PARAMETERS = {
  int: ["int?", 2],
  decimal: ["decimal(6, 2)", "2.50"],
  text: ["string", "a"],
  float: ["float?", null],
  enum: ["Size", "medium"],
  datetime: ["datetime", new Date("2024-02-29T00:00:00.000Z")],
  bool: ["bool", true],
};

const AGGREGATES = {
  int: ["count(*)", "count(<any>)", "count(distinct <any>)", "sum(<int>)"],
  float: ["avg(<int> % 8)", "sum(<float>)"],
  decimal: [
    "sum(<decimal>)",
    "avg(<decimal>)",
    "sum(distinct <decimal>)",
    "sum(<decimal> * 7 - 0.5)",
  ],
  wide: ["sum(<wide>)", "avg(<wide>)"],
  text: ["string_agg(<text>, ',')"],
  bool: ["bool_and(<bool>)", "bool_or(<bool>)"],
};

/** The optional fields of `Two`, with what each may be set to. */
const SETTABLE = {
  b: "<int>",
  w: "cast(<wide> as decimal(30, 10))",
  s: "substr(<text>, 1, 20)",
  ok: "<bool>",
  size: "<enum>",
  at1: "<datetime>",
  at2: "<datetime>",
  at4: "<datetime>",
  t: "<time>",
};

/** Tables that are no model, with the kinds of their columns. */
const TABLES = [
  ["generate_series(1, 5, 2)", "int"],
  ["unnest(['b', 'É', 'a']) with ordinality", "text", "int"],
  ["(values (1, 'a', 0.5), (null, 'B', 2.25))", "int", "text", "decimal"],
];

const FRAMES = [
  "",
  "",
  " rows 1 preceding",
  " rows between 1 following and 2 following",
  " groups between 1 preceding and current row",
  " range between current row and unbounded following",
];

/** A view takes no parameters, and no decimals of more than 18 digits to work with. */
export function queryGenerator(random, { forView, forWrite, borrowed }) {
  const kinds = KINDS.filter((kind) => !forView || kind !== "wide");
  const parameters = forView
    ? []
    : Object.keys(PARAMETERS).map((kind) => ({ text: `:${kind}`, kind }));
  const expression = expressionGenerator(random, { kinds, subquery, borrowed });
  const plain = expressionGenerator(random, { kinds, borrowed });
  let names = 0;
  let commonTables = [];

  function subquery(kind, outer, depth) {
    const { text, scope: own, ids } = from(outer, 0);
    const scope = [...own, ...outer];
    const rest = `from ${text} where ${expression("bool", scope, Math.min(depth, 1) + 1)}`;
    if (kind !== "bool") {
      if (random.chance(50)) return `(select ${aggregate(kind, own)} ${rest})`;
      if (ids.length === 1 && ids[0] && random.chance(40))
        return `(select ${plain(kind, scope, 1)} ${rest} and ${ids[0]} + 0 = 2)`;
      return `(select ${plain(kind, scope, 1)} ${rest} order by 1 ${random.pick(["asc", "desc", "nulls first"])} limit 1)`;
    }
    if (random.chance(40)) return `${random.pick(["", "not "])}exists (select 1 ${rest})`;
    const compared = random.pick(kinds);
    if (borrowed && random.chance(70)) {
      const [ours, theirs] = [outer, own].map((side) => plain(compared, side, 1));
      if (random.chance(30))
        return `((${ours}, ${plain("int", outer, 0)}) not in (select ${theirs}, ${plain("int", own, 0)} ${rest}))`;
      return `(${ours} ${random.pick(["=", "<>", "<", ">="])} ${random.pick(["any", "all"])} (select ${theirs} ${rest}))`;
    }
    return `(${plain(compared, outer, 1)} ${random.pick(["in", "not in"])} (select ${plain(compared, scope, 1)} ${rest}))`;
  }

  function aggregate(kind, scope, { over = "" } = {}) {
    const forms = [...(AGGREGATES[kind] ?? []), "min(<T>)", "max(<T>)"].filter(
      (form) => !over || !/distinct/.test(form),
    );
    const call = random
      .pick(forms)
      .replace(/<(\w+)>/, (_, wanted) =>
        plain(wanted === "T" ? kind : wanted === "any" ? random.pick(kinds) : wanted, scope, 1),
      );
    return call + (random.chance(20) ? ` filter (where ${plain("bool", scope, 1)})` : "") + over;
  }

  function windowed(kind, scope, ids) {
    const partition = random.chance(60)
      ? `partition by ${plain(random.pick(kinds), scope, 1)} `
      : "";
    const key = `${plain(random.pick([...kinds, "nocase"]), scope, 1)} ${random.pick(["asc", "desc", "desc nulls last"])}`;
    if (kind === "int" && random.chance(50))
      return `${random.pick(["rank", "dense_rank"])}() over (${partition}order by ${key})`;
    const total = `${partition}order by ${[key, ...ids].join(", ")}`;
    const value = plain(kind, scope, 1);
    if (random.chance(30))
      return `${random.pick(["lag", "lead"])}(${value}${random.pick(["", `, 2, ${plain(kind, scope, 0)}`])}) over (${total})`;
    const over = ` over (${total}${random.pick(FRAMES)})`;
    if (random.chance(30)) return `${random.pick(["first_value", "last_value"])}(${value})${over}`;
    return aggregate(kind, scope, { over });
  }

  function source(depth) {
    const alias = `t${names++}`;
    const columnsOf = (columns) =>
      columns.map(({ name, kind }) => ({ text: `${alias}.${name}`, kind }));
    if (borrowed && random.chance(15)) {
      const [text, ...kinds] = random.pick(TABLES);
      const columns = kinds.map((kind, at) => ({ name: `v${at}`, kind }));
      return {
        text: `${text} ${alias}(${columns.map(({ name }) => name)})`,
        scope: columnsOf(columns),
      };
    }
    if (commonTables.length > 0 && random.chance(30)) {
      const { name, columns } = random.pick(commonTables);
      return { text: `${name} ${alias}`, scope: columnsOf(columns) };
    }
    if (depth > 0 && random.chance(30)) {
      const { text, columns } = select(depth - 1);
      return { text: `(${text}) ${alias}`, scope: columnsOf(columns) };
    }
    const text = random.pick([`One ${alias}`, `Two ${alias}`, `Two ${alias} with deleted`]);
    return { text, scope: columnsOf(labColumns), id: `${alias}.id` };
  }

  function from(outer, depth) {
    const first = source(depth);
    let { text, scope } = first;
    const ids = [first.id];
    for (let joins = random.pick([0, 0, 1, 1, depth > 0 ? 2 : 0]); joins > 0; joins--) {
      const right = source(depth);
      const type = random.pick(["join", "left join", "left join", "right join", "full join"]);
      const kind = random.pick(["int", "int", "text", "enum", "decimal", "datetime"]);
      const [ours, theirs] = [scope, right.scope].map((side) =>
        side.filter((column) => column.kind === kind),
      );
      const keyed = ours.length > 0 && theirs.length > 0;
      const on = keyed
        ? `${random.pick(ours).text} = ${random.pick(theirs).text}`
        : plain("bool", [...scope, ...right.scope], 1);
      scope = [...scope, ...right.scope];
      text += ` ${type} ${right.text} on ${on}${random.chance(30) ? ` and ${plain("bool", [...scope, ...outer], 1)}` : ""}`;
      ids.push(right.id);
    }
    return { text, scope, ids };
  }

  function core(wanted, depth) {
    const { text, scope: own, ids } = from([], depth);
    const scope = [...own, ...parameters];
    const where = random.chance(50) ? ` where ${expression("bool", scope, 2)}` : "";
    const list = (make) => wanted.map((kind, index) => `${make(kind)} as c${index}`).join(", ");
    if (random.chance(30)) {
      const keys = random
        .some(0, 2, () => random.pick(kinds))
        .map((kind) => ({ kind, text: plain(kind, own, random.below(2)) }))
        .filter(({ text }) => /\bt\d+\./.test(text));
      const groups = () => [
        ...keys,
        ...keys,
        ...random
          .some(6, 6, () => random.pick(kinds))
          .map((kind) => ({ kind, text: aggregate(kind, scope) })),
      ];
      const items = list((kind) =>
        random.chance(50) ? aggregate(kind, scope) : plain(kind, groups(), 1),
      );
      const sets = borrowed
        ? random.pick(["#", "rollup(#)", "cube(#)", "grouping sets ((#), ())"])
        : "#";
      const groupBy =
        keys.length > 0
          ? ` group by ${sets.replace("#", () => keys.map((key) => key.text).join(", "))}`
          : "";
      return `select ${items} from ${text}${where}${groupBy}${random.chance(25) ? ` having ${plain("bool", groups(), 1)}` : ""}`;
    }
    const items = list((kind) =>
      !ids.includes(undefined) && random.chance(20)
        ? windowed(kind, scope, ids)
        : expression(kind, scope, 2),
    );
    return `select ${random.chance(15) ? "distinct " : ""}${items} from ${text}${where}`;
  }

  function select(depth) {
    const wanted = random.some(1, 4, () => random.pick(kinds));
    const columns = wanted.map((kind, index) => ({ name: `c${index}`, kind }));
    let text = core(wanted, depth);
    if (borrowed && random.chance(15)) {
      const keys = columns.map(({ name }) => name + random.pick(["", " desc"]));
      return {
        text: `select distinct on (c0) * from (${text}) t${names++} order by ${keys}`,
        ordered: true,
        columns,
      };
    }
    while (random.chance(15))
      text += ` ${random.pick(["union", "union all", "intersect", "except"])} ${core(wanted, 0)}`;
    const ordered = random.chance(35);
    if (ordered) {
      const keys = wanted.map(
        (_, index) => `c${index}${random.pick(["", " desc", " nulls first"])}`,
      );
      text += ` order by ${keys.join(", ")}${random.pick(["", " limit 5", " limit 4 offset 2", " offset 1"])}`;
    }
    return { text, ordered, columns };
  }

  /** An update or delete of `Two`, whose outcome is what it returns or what the table then holds. */
  function write() {
    const scope = [
      ...labColumns.map(({ name, kind }) => ({ text: `own.${name}`, kind })),
      ...parameters,
    ];
    const where = `where ${expression("bool", scope, 2)}`;
    const names = [...new Set(random.some(1, 3, () => random.pick(Object.keys(SETTABLE))))];
    const set = names.map(
      (name) =>
        `${name} = ${SETTABLE[name].replace(/<(\w+)>/, (_, kind) => expression(kind, scope, 2))}`,
    );
    const change = random.chance(15)
      ? `delete from Two own ${random.pick(["", "with deleted "])}${where}`
      : `update Two own set ${set.join(", ")} ${where}`;
    const shown = `id, ${names.join(", ")}`;
    return { text: change + random.pick([` returning ${shown}`, `; select ${shown} from Two`]) };
  }

  if (forWrite) return write;
  return () => {
    commonTables = [];
    const definitions = random.some(0, random.chance(25) ? 2 : 0, () => {
      const name = `w${names++}`;
      const { text, columns } = select(0);
      commonTables = [...commonTables, { name, columns }];
      return `${name} as (${text})`;
    });
    const { text, ordered } = select(1);
    return {
      text: (definitions.length > 0 ? `with ${definitions.join(", ")} ` : "") + text,
      ordered,
    };
  };
}
