import { formatRatio, ratioOf } from "./markdown.js";
import { CONTENDERS, type Contender, type Row, type Table } from "./results.js";

const [WIDTH, LEFT, RIGHT, TOP, ROW, GAP] = [880, 290, 820, 84, 22, 34];
const [INK, FAINT, GRID] = ["#1f2328", "#59636e", "#e1e4e8"];

/** Shapes as well as colours, for readers who cannot tell the colours apart. Ours is drawn last. */
const MARKS = {
  prisma: '<path d="M0-5.5 5.5 4H-5.5Z" fill="#8a5fbf"/>',
  drizzle:
    '<rect x="-3.5" y="-3.5" width="7" height="7" fill="none" stroke="#c77700" stroke-width="1.6"/>',
  "drizzle-prepared": '<rect x="-4" y="-4" width="8" height="8" fill="#c77700"/>',
  kysely: '<path d="M0-5.5 5.5 0 0 5.5-5.5 0Z" fill="#6e7781"/>',
  dsmc: '<circle r="6" fill="#0969da" stroke="#fff"/>',
};

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("`", "");
const label = (x, y, text, style = "") =>
  `<text x="${x.toFixed(1)}" y="${y}" ${style}>${escaped(text)}</text>`.replace(" >", ">");
const line = (x1, y1, x2, y2, colour) =>
  `<path d="M${x1.toFixed(1)} ${y1}L${x2.toFixed(1)} ${y2}" stroke="${colour}"/>`;
const mark = (contender, x, y) => `<use href="#${contender}" x="${x.toFixed(1)}" y="${y}"/>`;

function ratiosOf(row: Row, baseline: Contender): [Contender, number][] {
  return Object.keys(MARKS)
    .map((contender) => [contender, ratioOf(row, contender, baseline)])
    .filter(([, ratio]) => ratio !== undefined);
}

function legend(): string[] {
  let x = 22;
  return Object.keys(MARKS)
    .reverse()
    .map((contender) => {
      const entry = mark(contender, x, 50) + label(x + 11, 54, CONTENDERS[contender]);
      x += CONTENDERS[contender].length * 6.6 + 40;
      return entry;
    });
}

/** Each contender's median as a multiple of its table's baseline, on a logarithmic scale. */
export function renderChart(tables: readonly Table[]): string {
  const ratios = tables.flatMap(({ rows, baseline }) =>
    rows.flatMap((row) => ratiosOf(row, baseline).map(([, ratio]) => ratio)),
  );
  const low = Math.floor(Math.log2(Math.min(0.5, ...ratios)));
  const high = Math.ceil(Math.log2(Math.max(2, ...ratios)));
  const xOf = (ratio) => LEFT + ((Math.log2(ratio) - low) / (high - low)) * (RIGHT - LEFT);

  const parts = [];
  let y = TOP;
  for (const { title, baseline, rows } of tables) {
    const shown = rows.filter((row) => ratioOf(row, "dsmc", baseline) !== undefined);
    const bottom = y + shown.length * ROW + 8;
    parts.push(label(16, y, title, 'font-weight="600"'));
    for (let power = low; power <= high; power++) {
      const [x, colour] = [xOf(2 ** power), power === 0 ? INK : FAINT];
      const name = power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`;
      const style = `text-anchor="middle" font-size="11" fill="${colour}"`;
      parts.push(line(x, y + 8, x, bottom, power === 0 ? INK : GRID), label(x, y, name, style));
    }
    for (const row of shown) {
      y += ROW;
      const ours = formatRatio(ratioOf(row, "dsmc", baseline));
      parts.push(
        label(16, y + 2, row.work, `fill="${FAINT}"`),
        line(LEFT, y - 2, RIGHT, y - 2, GRID),
        label(LEFT - 14, y + 2, ours, 'text-anchor="end" fill="#0969da" font-weight="600"'),
        ...ratiosOf(row, baseline).map(([contender, ratio]) => mark(contender, xOf(ratio), y - 2)),
      );
    }
    y += GAP;
  }

  const title = "Time as a multiple of the raw driver's (further left is faster)";
  const height = y - GAP / 2;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${title}</title>`,
    `<defs>${Object.entries(MARKS)
      .map(([contender, shape]) => `<g id="${contender}">${shape}</g>`)
      .join("")}</defs>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(16, 26, title, 'font-size="15" font-weight="600"'),
    ...legend(),
    ...parts,
    "</svg>\n",
  ].join("\n");
}
