// No server can be had, so this stands in for one's catalogue. It follows the DDL of a script, and
// refuses what the manual says that SQL Server refuses: a name that is taken or missing, and a
// change to a column or table that something else rests on. It knows nothing of rows.
import * as assert from "uvu/assert";
import { sqlserverSql } from "../../../compiler/dialects/sqlserver/sql/index.js";
import { codeTokens } from "../../../runtime/sql-text/tokens.js";

const NAME = String.raw`\[([^\]]+)\]`;
const pattern = (text) => new RegExp(`^${text.replaceAll("#", NAME)}$`, "s");
const unquoted = (text) => text.replaceAll("''", "'");
const namesIn = (text) =>
  codeTokens(text, sqlserverSql.syntax)
    .filter(({ kind }) => kind === "name")
    .map((token) => token.text.slice(1, -1));

/** Splits at each `mark` outside parentheses and strings. */
function split(text, mark) {
  const parts = [[]];
  let depth = 0;
  for (const token of codeTokens(text, sqlserverSql.syntax)) {
    depth += { "(": 1, ")": -1 }[token.text] ?? 0;
    if (token.text === mark && depth === 0) parts.push([]);
    else parts.at(-1).push(token);
  }
  return parts.filter((part) => part.length).map((p) => text.slice(p[0].start, p.at(-1).end));
}

export class Catalog {
  tables = new Map();
  views = new Map();
  #constraint;

  run(script) {
    for (const statement of split(script, ";")) {
      const rule = this.#rules.find(([form]) => pattern(form).test(statement));
      assert.ok(rule, `an unknown statement: ${statement}`);
      try {
        rule[1](...pattern(rule[0]).exec(statement).slice(1));
      } catch (error) {
        error.message += `\nin: ${statement}`;
        throw error;
      }
    }
    return this;
  }

  /** Without the order of columns, which a migration does not keep. */
  describe() {
    const describe = ({ name, kind, text, reads = [], target, targetReads = [] }) =>
      [
        kind,
        name,
        text,
        reads.map((c) => c.name),
        target?.name,
        targetReads.map((c) => c.name),
      ].join(" | ");
    const tables = [...this.tables.values()].flatMap((table) =>
      table.parts.map((part) => `${table.name}: ${describe(part)}`),
    );
    return [...tables, ...[...this.views].map((view) => view.join(": "))].sort();
  }

  #rules = [
    ["EXEC\\(N'(.*)'\\)", (inner) => this.run(unquoted(inner))],
    ["SET @\\w+ = .* N'\\.#'", (name) => (this.#constraint = name)],
    ["(?:SET|DECLARE|BEGIN TRY|COMMIT|END|THROW)\\b.*", () => {}],
    [
      "IF EXISTS \\(SELECT 1 FROM sys\\.objects .*?N'#'.*<> (\\d+)\\).*",
      (name, count) =>
        assert.equal(
          this.#table(name).parts.map(({ kind }) => kind),
          Array(+count).fill("column"),
        ),
    ],
    ["IF EXISTS \\(SELECT 1 FROM # (.*)", (name, rest) => this.#read(this.#table(name), rest)],
    [
      "UPDATE # SET # (.*)",
      (name, column, rest) => {
        assert.not(
          /IDENTITY|PERSISTED/.test(this.#part(this.#table(name), column).text),
          "is written",
        );
        this.#read(this.#table(name), rest);
      },
    ],
    [
      "INSERT INTO # (\\(.*\\)) SELECT .* FROM # .*",
      (to, columns, from) => {
        assert.is(this.#read(this.#table(to), columns).length, this.#table(from).parts.length);
        this.#read(this.#table(from), columns);
      },
    ],
    [
      "CREATE TABLE # \\((.*)\\)",
      (name, body) => {
        this.#claim(name);
        this.tables.set(name, { name, parts: [] });
        // A computed column may come before those that it reads.
        const definitions = split(body, ",");
        const isStored = (definition) => pattern("# (?!AS ).*").test(definition);
        for (const each of definitions.filter(isStored)) this.#add(name, each);
        for (const each of definitions.filter((d) => !isStored(d))) this.#add(name, each);
      },
    ],
    [
      "DROP TABLE #",
      (name) => {
        const table = this.#table(name);
        this.tables.delete(name);
        assert.not(
          this.#parts().some(({ target }) => target === table),
          "is referred to",
        );
      },
    ],
    ["ALTER TABLE # ADD (.*?)(?: WITH VALUES)?", (name, definition) => this.#add(name, definition)],
    ["ALTER TABLE # DROP (?:CONSTRAINT|COLUMN) #", (name, part) => this.#drop(name, part)],
    [
      "ALTER TABLE # ALTER COLUMN # (.*?)( NOT NULL| NULL)",
      (name, columnName, type, nulls) => {
        const column = this.#free(this.#part(this.#table(name), columnName));
        assert.not(column.reads, "is computed");
        column.text = type + (column.text.includes("IDENTITY") ? " IDENTITY(1, 1)" : "") + nulls;
      },
    ],
    [
      "CREATE (UNIQUE |)INDEX # ON # (\\(.*?\\))(.*)",
      (unique, name, owner, parts, filter) => {
        const table = this.#table(owner);
        const [reads, pins] = [this.#read(table, parts), this.#read(table, filter)];
        assert.not(
          pins.some((column) => column.reads),
          "filters by a computed column",
        );
        const text = `${parts.replace(/\[.*?\]/g, "")}${filter}`;
        this.#put(table, { kind: `${unique}INDEX`, name, text, reads, pins });
      },
    ],
    ["DROP INDEX # ON #", (name, table) => this.#drop(table, name)],
    ["CREATE VIEW # AS(.*)", (name, text) => (this.#claim(name), this.views.set(name, text))],
    ["DROP VIEW #", (name) => assert.ok(this.views.delete(name), "no such view")],
    [
      "EXEC sp_rename N'#', N'(.*)', 'OBJECT'",
      (from, to) => {
        const table = this.#table(from);
        this.#claim(to);
        this.tables.delete(from);
        this.tables.set(to, Object.assign(table, { name: to }));
      },
    ],
    [
      "EXEC sp_rename @\\w+, N'(.*)', 'OBJECT'",
      (to) => {
        this.#claim(to);
        this.#parts().find(({ name, kind }) => name === this.#constraint && isObject(kind)).name =
          to;
      },
    ],
    [
      "EXEC sp_rename N'#\\.#', N'(.*)', '(?:COLUMN|INDEX)'",
      (owner, from, to) => {
        const table = this.#table(owner);
        const part = this.#part(table, from);
        assert.not(
          table.parts.some(({ pins }) => pins?.includes(part)),
          "is in an expression",
        );
        assert.not(
          table.parts.some(({ name }) => name === to),
          "is taken",
        );
        part.name = to;
      },
    ],
  ];

  #add(owner, definition) {
    const table = this.#table(owner);
    const match = (form) => pattern(form).exec(definition)?.slice(1);
    const [name, kind, rest] = match("CONSTRAINT # (PRIMARY|FOREIGN|CHECK|DEFAULT)(.*)") ?? [];
    if (kind === "FOREIGN") return this.#refer(table, name, rest);
    if (kind === "DEFAULT") {
      const [, text, column] = pattern("(.*) FOR #").exec(rest);
      const reads = [this.#part(table, column)];
      assert.not(
        table.parts.some((p) => p.kind === kind && p.reads[0] === reads[0]),
        "has one",
      );
      return this.#put(table, { kind, name, text, reads });
    }
    if (kind) {
      const reads = this.#read(table, rest);
      if (kind === "CHECK") return this.#put(table, { kind, name, text: rest, reads, pins: reads });
      assert.ok(
        reads.every(({ text }) => text.endsWith("NOT NULL")),
        "a nullable key",
      );
      return this.#put(table, { kind, name, reads });
    }
    const [column, text, fallback] = match("# (.*?)(?: (CONSTRAINT .*))?");
    const reads = text.startsWith("AS ") ? this.#read(table, text) : undefined;
    assert.not(
      reads?.some((input) => input.reads),
      "is computed from a computed column",
    );
    this.#put(table, { kind: "column", name: column, text, reads, pins: reads });
    if (fallback) this.#add(owner, `${fallback} FOR [${column}]`);
    assert.ok(table.parts.filter((p) => p.text?.includes("IDENTITY")).length < 2, "two identities");
  }

  #refer(table, name, rest) {
    const [, own, other, theirs, text] = pattern(" KEY (.*) REFERENCES # (\\(.*\\))(.*)").exec(
      rest,
    );
    const target = this.#table(other);
    const [reads, targetReads] = [this.#read(table, own), this.#read(target, theirs)];
    const index = target.parts.find(
      (part) =>
        /PRIMARY|UNIQUE/.test(part.kind) &&
        !part.pins?.length &&
        part.reads.length === targetReads.length &&
        part.reads.every((column) => targetReads.includes(column)),
    );
    assert.ok(index, "refers to no key or whole unique index");
    const typeOf = (column) =>
      column.text
        .replace(/( IDENTITY.*\))?( NOT)? NULL$/, "")
        .replace(/^AS CAST\(.* AS (.*)\)(.*) PERSISTED$/s, "$1$2");
    assert.equal(reads.map(typeOf), targetReads.map(typeOf));
    this.#put(table, { kind: "FOREIGN", name, text, reads, target, targetReads, index });
  }

  #put(table, part) {
    if (isObject(part.kind)) this.#claim(part.name);
    assert.not(
      table.parts.some(({ name }) => name === part.name),
      "is taken",
    );
    const isKeyed = /PRIMARY|INDEX/.test(part.kind);
    const isLarge = ({ text }) => /^(nvarchar|varbinary)\(max\)/.test(text);
    assert.not(isKeyed && part.reads.some(isLarge), "indexes a large value");
    table.parts.push(part);
  }

  #drop(owner, name) {
    const table = this.#table(owner);
    const part = this.#free(this.#part(table, name));
    table.parts = table.parts.filter((other) => other !== part);
    assert.ok(
      table.parts.some(({ kind, reads }) => kind === "column" && !reads),
      "the last column",
    );
  }

  #free(part) {
    const user = this.#parts().find(({ reads = [], pins = [], targetReads = [], index }) =>
      [...reads, ...pins, ...targetReads, index].includes(part),
    );
    assert.not(user, `${user?.name} depends on it`);
    return part;
  }

  #claim(name) {
    const objects = this.#parts().filter(({ kind }) => isObject(kind));
    const taken = [...this.tables.keys(), ...this.views.keys(), ...objects.map((o) => o.name)];
    assert.not(
      taken.some((other) => other.toLowerCase() === name.toLowerCase()),
      "is taken",
    );
  }

  #read(table, text) {
    const names = namesIn(text.replace(/\[dsm_(item|part|text)(_\d+)?\](\.\[\w+\])?/g, ""));
    return [...new Set(names)].map((name) => this.#part(table, name));
  }

  #table(name) {
    return this.tables.get(name) ?? assert.unreachable(`no table ${name}`);
  }

  #part(table, name) {
    return table.parts.find((part) => part.name === name) ?? assert.unreachable(`no ${name}`);
  }

  #parts() {
    return [...this.tables.values()].flatMap((table) => table.parts);
  }
}

/** Constraints share the names of tables and views. */
function isObject(kind) {
  return kind !== "column" && !kind.endsWith("INDEX");
}
