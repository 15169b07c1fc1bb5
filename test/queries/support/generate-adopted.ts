// Random reads of the adopted tables, each with the plain statement that its author would have sent.
// In a form, `{a|b}` is `a` in a schema and `b` in plain SQL, and `#` is the column under test.
import { contains, gt, gte, like, lt, lte, oneOf, startsWith } from "../../../runtime/index.js";
import { KINDS, ROWS } from "./adopted-lab.js";

const SIGNS = ["=", "=", "=", "<>", "<", "<=", ">", ">="];
const SAME = { sqlite: "is", postgres: "is not distinct from", mysql: "<=>" };
const PATTERNS = ["an%", "Émi%", "BO%", "%mil%", "a_b", "ann"];

const TESTS = {
  any: [
    "# <same> <v>",
    "# <op> <v>",
    "# <op> <v>",
    "<v> <op> #",
    "# in (<v>, <v>)",
    "# not in (<v>, <v>)",
    "# in <list>",
    "# is null",
  ],
  ordered: ["# between <v> and <v>", "# <op> coalesce(<v>, <v>)", "coalesce(#, <v>) = <v>"],
  text: [
    ...["# = lower(<v>)", "lower(#) = lower(<v>)", "lower(#) <op> <v>", "upper(#) = upper(<v>)"],
    ...["# = trim(<v>)", "trim(#) <op> <v>", "# = <v> || ''", "# || id = <v> || id"],
    ...["nullif(#, <v>) is null", "substr(#, 1, 2) = 'an'", "# <op> <other>"],
    ...["case when id > 9 then # else <v> end <op> <v>"],
  ],
  patterns: ["# <like>", "# <like>", "lower(#) <like>", "replace(#, 'n', 'm') = 'amm'"],
  int: ["# <op> <v> + 1", "# <op> 25e-1", "# <op> 2.5"],
  decimal: ["# <op> <v> + 1", "# <op> 2", "# <bound> (select avg(b.<name>) from <two> b)"],
  bool: ["#", "not #", "# is true", "# is not true", "# is false"],
  datetime: ["# <op> <now>", "# <op> <later>", "# <op> <midnight>"],
  days: ["date(#) = <day>"],
  date: ["# <op> <today>"],
};

const SHAPES = [
  ...Array(5).fill("select id from <one> a where <test>"),
  "select id from <one> a where <test> or <test>",
  "select id from <one> a where not (<test>)",
  "select id from (select * from <one>) a where <test>",
  "with w as (select * from <one> where id > 3) select id from w a where <test>",
  "select a.id as x, b.id as y from <two> b join <one> a on # = <partner> where b.id = <id>",
  "select id from <one> a where # in (select <partner> from <two> b where b.id < 4)",
  "select id from <one> a where # = (select <partner> from <two> b where b.id = <id>)",
  "select id from <one> a where # = (select <extreme>(b.<name>) from <two> b)",
  "select id from <one> a where # <bound> <v> order by #, id limit 7",
  "select id from <one> a where # <bound> <v> order by # desc, id desc limit 7",
  "select count(*) as n, min(id) as x from <one> a group by <key>",
  "select count(distinct <key>) as n from <one> a",
  "select count(*) as n from (select # from <one> a union select <partner> from <two> b) u",
  "select id from (select id, <key> as k from <one> a) d where d.k = <v>",
];

const IN_SQLITE = {
  later: (text) => new Date(Date.parse(`${text.replace(" ", "T")}Z`) + 86_400_000),
  asText: (instant) => instant.toISOString().replace("T", " ").replace("Z", ""),
};

export function adoptedGenerator(random, target, columns) {
  /** A value as a parameter or a constant: `{in a schema|in plain SQL}`. */
  function valueFor(column, state, value = random.pick(KINDS[column.kind].values)) {
    const { type, given = (same) => same, literal = String } = KINDS[column.kind];
    const stored = column.spell?.(value) ?? value;
    if (column.kind === "enum" || random.chance(25)) {
      const own = column.kind === "datetime" ? given(value).toISOString() : value;
      return `{${literal(own)}|${typeof stored === "number" ? stored : literal(stored)}}`;
    }
    const name = `p${state.parameters.push({ type, value: given(value) }) - 1}`;
    const isNumber = target === "sqlite" && column.kind === "decimal";
    return `{:${name}|$${state.values.push(isNumber ? Number(stored) : stored)}}`;
  }

  function listFor(column, state) {
    if (column.kind === "enum") return `(${valueFor(column, state)})`;
    const { type, values, given = (same) => same } = KINDS[column.kind];
    const items = random.some(1, 3, () => random.pick(values));
    const at = state.parameters.push({ type: `${type}[]`, value: items.map(given) }) - 1;
    const marks = items.map((item) => `$${state.values.push(column.spell?.(item) ?? item)}`);
    return `{:p${at}|(${marks})}`;
  }

  function likeFor(column, state) {
    const pattern = random.pick(PATTERNS);
    const word = target === "postgres" && column.trigrams && random.chance(40) ? "ilike" : "like";
    return `${word} ${valueFor(column, state, pattern)}`;
  }

  /** On SQLite, a program works an instant out by itself, in the form that the column has. */
  function instantFor(column, state, own, plain, instant) {
    if (target !== "sqlite") return `{${own}|${plain}}`;
    return `{${own}|$${state.values.push(column.spell(IN_SQLITE.asText(instant)))}}`;
  }

  function fill(form, column, state) {
    const alike = columns.filter(({ kind }) => kind === column.kind);
    // Where their forms differ, SQLite's datetimes cannot be compared in plain SQL.
    const isApart = target === "sqlite" && column.kind === "datetime";
    const partner = isApart || random.chance(60) ? column : random.pick(alike);
    // One of the two must be converted, and so loses its index.
    state.mixesZones ||= /partner/.test(form) && /tz/.test(column.type) !== /tz/.test(partner.type);
    const isOrdered = column.kind !== "enum" || target === "postgres";
    const parts = {
      one: () => "{One|one}",
      two: () => "{Two|two}",
      id: () => 1 + random.below(ROWS),
      name: () => column.name,
      op: () => (isOrdered ? random.pick(SIGNS) : "="),
      bound: () => random.pick([">", ">=", "<"]),
      same: () => `{is not distinct from|${SAME[target]}}`,
      extreme: () => random.pick(["min", "max"]),
      partner: () => `b.${partner.name}`,
      other: () => `a.${random.pick(alike).name}`,
      v: () => valueFor(column, state),
      list: () => listFor(column, state),
      like: () => likeFor(column, state),
      key: () => (column.kind === "text" ? random.pick(["#", "trim(#)", "lower(#)"]) : "#"),
      day: () => `'${random.pick(KINDS.date.values)}'`,
      today: () => `{today()|${target === "sqlite" ? "date('now')" : "current_date"}}`,
      now: () => instantFor(column, state, "now()", "now()", new Date()),
      later() {
        const text = random.pick(KINDS.datetime.values);
        const own = `add_days(cast('${text.replace(" ", "T")}Z' as datetime), 1)`;
        const plain = `timestamp '${text}' + interval '1' day`;
        return instantFor(column, state, own, plain, IN_SQLITE.later(text));
      },
      midnight() {
        const day = random.pick(KINDS.date.values);
        return instantFor(column, state, `cast('${day}' as date)`, `date '${day}'`, new Date(day));
      },
      test: () => fill(random.pick(testsOf(column)), column, state),
    };
    return form.replace(/<(\w+)>/g, (_, part) => parts[part]());
  }

  function testsOf({ kind, hasNoPatterns, formulas }) {
    return [
      ...TESTS.any,
      ...(kind === "enum" ? [] : TESTS.ordered),
      ...(TESTS[kind] ?? []),
      ...(kind === "text" && !hasNoPatterns ? TESTS.patterns : []),
      ...(formulas?.includes("date(#)") ? TESTS.days : []),
    ];
  }

  function query(column) {
    // MySQL takes the least of an ENUM as text, and a schema's enums go as declared.
    const shapes = SHAPES.filter(
      (shape) => !["enum", "bool"].includes(column.kind) || !/extreme|bound/.test(shape),
    );
    const state = { parameters: [], values: [] };
    const shape = random.pick(shapes);
    const both = fill(shape, column, state).replaceAll("#", `a.${column.name}`);
    const side = (at) => both.replace(/\{([^|]*)\|([^}]*)\}/g, (...found) => found[at]);
    return { ...state, text: side(1), plain: side(2), ordered: shape.includes("order by") };
  }

  function filter(column) {
    const { name, kind, spell = (same) => same } = column;
    const { values, given = (same) => same } = KINDS[kind];
    const [a, b] = [random.pick(values), random.pick(values)];
    const [sign, operator] = random.pick(
      Object.entries({ "<": lt, "<=": lte, ">": gt, ">=": gte }),
    );
    const choices = [
      { where: given(a), plain: `${name} = $1`, values: [spell(a)] },
      { where: oneOf([a, b].map(given)), plain: `${name} in ($1, $2)`, values: [a, b].map(spell) },
    ];
    if (kind !== "enum" || target === "postgres") {
      const range = { where: operator(given(a)), plain: `${name} ${sign} $1`, values: [spell(a)] };
      choices.push(range, { ...range, order: random.pick(["asc", "desc"]) });
    }
    if (kind === "text" && !column.hasNoPatterns) choices.push(prefixOf(column), prefixOf(column));
    if (column.trigrams)
      choices.push({ where: contains("mil"), plain: `${name} like '%mil%'`, values: [] });
    const { where, order, plain, values: bound } = random.pick(choices);
    // A repository gives its rows in the order of their keys, unless it is told otherwise.
    const ending = ` order by ${order ? `${name} ${order}, id ${order} limit 7` : "id"}`;
    return {
      text: `${name}: ${plain}${ending} with ${bound}, by the repository`,
      plain: `select id from one where ${plain}${ending}`,
      values: bound,
      ordered: true,
      call(db) {
        const found = db.one
          .query()
          .select("id")
          .where({ [name]: where });
        return (order ? found.orderBy(name, order).orderBy("id", order).limit(7) : found).execute();
      },
    };
  }

  /** For a repository case counts, unless the field is `nocase`, so the plain statement says so too. */
  function prefixOf({ name, type }) {
    const start = random.pick(["an", "Ann", "BO", "zo"]);
    const isCaseless = /NOCASE/.test(type);
    const where = isCaseless || random.chance(50) ? startsWith(start) : like(`${start}%`);
    const plain = {
      sqlite: isCaseless ? `${name} like '${start}%'` : `${name} glob '${start}*'`,
      postgres: `${name}::text like '${start}%'`,
      mysql: `${name} like '${start}%' and binary ${name} like '${start}%'`,
    };
    return { where, plain: plain[target], values: [] };
  }

  return () => (random.chance(20) ? filter : query)(random.pick(columns));
}
