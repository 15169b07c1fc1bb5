import { spellName, spellString } from "../../../grammar/index.js";
import type { OwnFunction } from "../../contracts/puller.js";
import { describeType } from "../../schema/describe-type.js";
import type { Draft, DraftEnum, DraftView } from "../draft.js";
import type { Retreat } from "../retreat.js";
import { fieldHead, modelPieces, storedAttribute, tableAttribute } from "./model.js";
import { attribute, BLANK, derives, docOf, type Piece, type Writer } from "./pieces.js";

/** The whole schema, with each attribute on a line of its own for the formatter to join. */
export function schemaPieces(writer: Writer): Piece[] {
  const { draft, retreats } = writer;
  const declaration = (pieces: readonly Piece[], lastResort: Retreat): Piece[] => [
    BLANK,
    ...pieces.map((piece) => ({ lastResort, ...piece })),
  ];
  return [
    { text: settingsText(draft) },
    ...draft.enums.flatMap((item) =>
      declaration(enumPieces(item, writer), (reason) => retreats.enum(item, reason)),
    ),
    ...draft.models.flatMap((model) =>
      declaration(modelPieces(model, writer), (reason) => retreats.model(model, reason)),
    ),
    ...draft.views.flatMap((view) =>
      declaration(viewPieces(view, writer), (reason) => retreats.view(view, reason)),
    ),
    ...(draft.functions ?? []).flatMap((each) => [BLANK, { text: functionText(each) }]),
  ];
}

/** The catalog does not say what may be null. */
function functionText({ name, parameters, result }: OwnFunction): string {
  const given = parameters.map((type, at) => `argument${at + 1}: ${describeType(type)}?`);
  return `function ${name}(${given.join(", ")}): ${describeType(result)}?`;
}

function settingsText(draft: Draft): string {
  const { target, url, migrations, naming, collation, mysqlCollation, like, nulls } = draft;
  const texts = [url.env, url.fallback].flatMap((text) => (text ? spellString(text) : []));
  const lines = [
    `targets: [${target}]`,
    `url: ${url.env ? attribute("env", texts) : texts[0]}`,
    migrations && `migrations: ${spellString(migrations)}`,
    naming && `naming: ${naming}`,
    collation && `collation: ${collation}`,
    mysqlCollation && `mysqlCollation: ${spellString(mysqlCollation)}`,
    like && `// As in SQLite, \`like\` in queries ignores the case of A to Z.\nlike: ${like}`,
    nulls && `// As in this database, \`order by\` in queries puts nulls first.\nnulls: ${nulls}`,
  ];
  return `database App {\n${lines.filter(Boolean).join("\n")}\n}`;
}

function enumPieces(definition: DraftEnum, writer: Writer): Piece[] {
  const { name, sqlName, members } = definition;
  const table = sqlName === undefined ? [] : tableAttribute(name, sqlName, writer);
  return [
    ...docOf(definition),
    { text: `enum ${spellName(name)} {` },
    ...members.flatMap((member) => {
      const value = member.value === member.name ? "" : ` @value(${spellString(member.value)})`;
      return [...docOf(member), { text: spellName(member.name) + value }];
    }),
    ...(table.length > 0 ? [BLANK, ...table] : []),
    { text: "}" },
  ];
}

function viewPieces(view: DraftView, writer: Writer): Piece[] {
  const table = tableAttribute(view.name, view.table, writer);
  return [
    ...docOf(view),
    { text: `view ${spellName(view.name)} {` },
    ...view.fields.flatMap((field) => {
      const column =
        !derives(writer.draft, field.name, field.column) && `@column(${spellString(field.column)})`;
      const text = [fieldHead(field), column, storedAttribute(field)].filter(Boolean).join(" ");
      return [...docOf(field), { text }];
    }),
    ...(table.length > 0 ? [BLANK, ...table] : []),
    { text: `} native {\n${writer.draft.target}: ${view.spellings[0]}\n}` },
  ];
}
