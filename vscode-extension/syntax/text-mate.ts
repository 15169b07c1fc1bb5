// The TextMate grammar, built from the lexer's own words. `npm run vsix` writes it out as JSON.
import { builtInTypes } from "../../compiler/check/language/index.js";
import { literalWords, sqlWords } from "../../grammar/index.js";

const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{Nd}_]*`;
const NAME = `(?:${WORD}|\`(?:[^\`]|\`\`)+\`)`;

/** Their words are keywords only together, or before what they introduce. */
const SQL_PHRASES = [
  ...["for (?=update)", "for (?:no key|key share|share)", "skip locked", "nowait", "within"],
  ...["at time zone", "similar to", "grouping sets", "fetch(?= first| next)", "ordinality"],
  ...["materialized", String.raw`lateral(?= \w*\()`, String.raw`interval(?= ['\d:])`],
  String.raw`(?:glob|regexp|collate)(?= ['\w:])`,
];

interface Rule {
  readonly [key: string]: unknown;
}

function anyOf(words: readonly string[]): string {
  return String.raw`\b(?:${words.join("|")})\b`;
}

function include(...names: string[]): Rule[] {
  return names.map((name) => ({ include: `#${name}` }));
}

function captures(...scopes: string[]): Rule {
  return Object.fromEntries(scopes.map((scope, index) => [index + 1, { name: `${scope}.dsm` }]));
}

function match(scope: string, pattern: string): Rule {
  return { name: `${scope}.dsm`, match: pattern };
}

function between(open: string, close: string, ...inside: string[]): Rule {
  return { begin: `\\${open}`, end: `\\${close}`, patterns: include("comments", ...inside) };
}

/** From its keyword to the `}` of its last block. */
function declaration(words: string, nameScope: string, ...parts: Rule[]): Rule {
  return {
    begin: String.raw`\b(${words})\b(?!\s*:)\s*(${NAME})?`,
    beginCaptures: captures("storage.type", nameScope),
    end: String.raw`(?<=\})(?!\s*native\b)`,
    patterns: [...include("comments"), ...parts],
  };
}

function quotedString(quote: string): Rule {
  const escape = String.raw`\\(?:u\h{4}|u\{\h+\}|[nrt\\"'])|${quote}${quote}`;
  return {
    name: `string.quoted.${quote === '"' ? "double" : "single"}.dsm`,
    begin: quote,
    end: `${quote}(?!${quote})|$`,
    patterns: [match("constant.character.escape", escape)],
  };
}

const queryParts: Rule[] = [
  between("(", ")", "field", "values"),
  {
    match: String.raw`(?<=\))\s*:\s*(one|value|map|group)\b`,
    captures: captures("keyword.control"),
  },
  {
    begin: String.raw`\b(native)\s*\{`,
    beginCaptures: captures("storage.modifier"),
    end: String.raw`\}`,
    patterns: include("comments", "values"),
  },
  // A declared row starts with a field, and SQL with a keyword, perhaps on the next line.
  {
    begin: String.raw`\{`,
    end: String.raw`\}`,
    patterns: include("comments", "statement", "attribute", "field", "values"),
  },
];

const repository: Record<string, Rule> = {
  comments: {
    patterns: [
      match("comment.line.documentation", "///(?!/).*"),
      match("comment.line.double-slash", "//.*"),
      match("comment.line.double-dash", "--.*"),
      { name: "comment.block.dsm", begin: String.raw`/\*`, end: String.raw`\*/` },
    ],
  },
  literals: {
    patterns: [
      { name: "string.quoted.triple.dsm", begin: '"""', end: '"{3,}' },
      match("string.quoted.single", String.raw`(?i)(?<=escape )'\\'`),
      quotedString('"'),
      quotedString("'"),
      match("constant.numeric", String.raw`(?:\b\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?\b`),
      match("constant.language", `(?i)${anyOf(literalWords)}`),
    ],
  },
  expression: {
    patterns: [
      ...include("literals"),
      {
        match: String.raw`(::)\s*(${NAME})`,
        captures: captures("keyword.operator", "support.type.primitive"),
      },
      match("variable.other.property", String.raw`(?<=\.)${NAME}`),
      match("keyword.other.sql", `(?i)${anyOf(sqlWords)}`),
      match("keyword.other.sql", `(?i)${anyOf(SQL_PHRASES)}`),
      match("support.function", String.raw`${WORD}(?=\()`),
      match("variable.other", NAME),
      match("keyword.operator", String.raw`[-#]>>?|@>|<@|!?~\*?|<>|[<>!]=|\|\||[-+*/%=<>&|^]`),
      between("(", ")", "parameter", "expression"),
    ],
  },
  parameter: match("variable.parameter", String.raw`(?<!:):${NAME}|[$?]\d+|(?<![@<])@${WORD}`),
  statement: {
    name: "meta.statement.sql.dsm",
    begin: String.raw`(?i)(?=\b(?:select|insert|replace\s+into|update|delete|with)\b(?!\s*:\s)|\()`,
    end: String.raw`(?=\}|@@)`,
    patterns: [
      ...include("comments", "parameter"),
      {
        match: String.raw`(?i)\b(from|join|into|update)\s+(?!(?:set|null|lateral|skip|nowait|of|or)\b)(${NAME})`,
        captures: captures("keyword.other.sql", "entity.name.type"),
      },
      ...include("expression"),
    ],
  },
  values: {
    patterns: [
      match("support.type.property-name", String.raw`${NAME}(?=\s*:)`),
      between("{", "}", "values"),
      ...include("expression"),
    ],
  },
  attribute: {
    begin: String.raw`(@@?(?:${WORD}(?:\.${WORD})*)?)`,
    beginCaptures: captures("entity.name.function.attribute"),
    end: String.raw`(?!\G)|(?!\()`,
    patterns: [between("(", ")", "label", "values")],
  },
  label: match("variable.parameter", String.raw`${NAME}(?=\s*:)`),
  field: {
    begin: String.raw`(${NAME})\s*:\s*`,
    beginCaptures: captures("variable.other.property"),
    end: String.raw`(?!\G)(?![(<])|$|(?=[}),])`,
    patterns: include("type"),
  },
  type: {
    patterns: [
      match("support.type.primitive", anyOf(builtInTypes.map(({ name }) => name))),
      match("entity.name.type", NAME),
      between("(", ")", "literals"),
      { begin: "<", end: ">|$", patterns: include("type") },
    ],
  },
  query: declaration("query", "entity.name.function", ...queryParts),
  scalar: {
    begin: String.raw`\b(scalar)\s+(${NAME})`,
    beginCaptures: captures("storage.type", "entity.name.type"),
    end: String.raw`\b(from)\b|$`,
    endCaptures: captures("keyword.control"),
    patterns: include("comments", "type"),
  },
  function: {
    begin: String.raw`\b((?:aggregate\s+)?function)\s+(${NAME})(?=\s*\()`,
    beginCaptures: captures("storage.type", "entity.name.function"),
    end: String.raw`(?<=\))\s*:\s*(${NAME})`,
    endCaptures: captures("entity.name.type"),
    patterns: [between("(", ")", "field")],
  },
  typeName: match("entity.name.type", NAME),
  member: match("variable.other.enummember", NAME),
  row: { patterns: [match("entity.name.type", NAME), between("{", "}", "values")] },
};

export const textMateGrammar = {
  name: "DataSmith",
  scopeName: "source.dsm",
  patterns: [
    ...include("comments", "query", "scalar", "function", "literals"),
    declaration(
      "model|single|type|mixin",
      "entity.name.type",
      between("{", "}", "query", "attribute", "field", "values"),
      {
        begin: String.raw`\b(with)\b`,
        beginCaptures: captures("storage.modifier"),
        end: String.raw`(?=\{)`,
        patterns: include("comments", "typeName"),
      },
    ),
    declaration("union", "entity.name.type", between("{", "}", "typeName")),
    declaration("enum", "entity.name.type", between("{", "}", "attribute", "member")),
    declaration("database|store", "entity.name.namespace", between("{", "}", "values")),
    declaration("view", "entity.name.type", ...queryParts),
    declaration(
      "seed",
      "entity.name.function",
      between("(", ")", "label", "values"),
      between("{", "}", "row"),
    ),
    // For the fragments that hovers and documentation show.
    ...include("attribute", "field"),
  ],
  repository,
};
