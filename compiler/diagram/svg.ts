import { graphlib, layout } from "@dagrejs/dagre";
import stringWidth from "fast-string-width";
import type { Diagram, Entity, Link } from "./diagram.js";

/** Of a 12-pixel monospaced font. */
const CHARACTER_WIDTH = 7.3;
const ROW_HEIGHT = 20;
const HEADER_HEIGHT = 28;
const PADDING = 10;
const KEYS_WIDTH = 6 * CHARACTER_WIDTH;

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

interface Route extends Point {
  readonly points: readonly Point[];
}

// Crow's feet, each drawn with its entity to the right.
const ENDS = {
  one: '<path d="M12 2v12M16 2v12"/>',
  optional: '<path d="M17 2v12"/><circle cx="8" cy="8" r="3.5"/>',
  many: '<path d="M12 8l12-6M12 8l12 6"/><circle cx="8" cy="8" r="3.5"/>',
};

/** An `<svg>` in `currentColor`. Set the CSS variables `--diagram-surface` and `--diagram-accent`. */
export function toSvg({ entities, links }: Diagram): string {
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", nodesep: 30, ranksep: 70, marginx: 20, marginy: 20 });
  // The layout keys plain objects by these, so they are not the user's names.
  const ids = new Map(entities.map(({ name }, index) => [name, `entity${index}`]));
  const edges = links.map((link, index) => ({
    v: ids.get(link.to)!,
    w: ids.get(link.from)!,
    name: `link${index}`,
  }));
  for (const entity of entities) graph.setNode(ids.get(entity.name)!, sizeOf(entity));
  links.forEach(({ label }, index) => {
    graph.setEdge(edges[index]!, { width: widthOf(label), height: ROW_HEIGHT, labelpos: "c" });
  });
  if (entities.length > 0) layout(graph);

  const { width = 0, height = 0 } = graph.graph() as Partial<Box>;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" aria-label="The schema's models and their references" font-family="monospace" font-size="12" fill="currentColor">`,
    ...Object.entries(ENDS).map(([name, shape]) => marker(name, shape)),
    ...links.map((link, index) => drawLink(link, graph.edge(edges[index]!) as Route)),
    ...entities.map((entity) => drawEntity(entity, graph.node(ids.get(entity.name)!) as Box)),
    "</svg>",
  ].join("\n");
}

const SURFACE = "var(--diagram-surface, white)";
const ACCENT = "var(--diagram-accent, #2563eb)";

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function widthOf(text: string): number {
  return Math.ceil(stringWidth(text) * CHARACTER_WIDTH);
}

function titleOf({ name, kind }: Entity): string {
  return kind === "model" ? name : `${name} (${kind})`;
}

function sizeOf(entity: Entity): Pick<Box, "width" | "height"> {
  const rows = entity.rows.map(({ name, type }) => KEYS_WIDTH + widthOf(`${name}  ${type}`));
  return {
    width: Math.ceil(Math.max(widthOf(titleOf(entity)), ...rows)) + 2 * PADDING,
    height: HEADER_HEIGHT + entity.rows.length * ROW_HEIGHT + PADDING,
  };
}

function marker(name: string, shape: string): string {
  return `<marker id="end-${name}" markerWidth="24" markerHeight="16" refX="24" refY="8" markerUnits="userSpaceOnUse" orient="auto-start-reverse" fill="${SURFACE}" stroke="currentColor">${shape}</marker>`;
}

function drawLink({ label, optional, oneToOne }: Link, { points, x, y }: Route): string {
  const route = points.map((point) => `${point.x.toFixed(1)},${point.y.toFixed(1)}`).join(" ");
  const ends = `marker-start="url(#end-${optional ? "optional" : "one"})" marker-end="url(#end-${oneToOne ? "optional" : "many"})"`;
  return [
    `<polyline points="${route}" fill="none" stroke="currentColor" stroke-linejoin="round" ${ends}/>`,
    `<text x="${x}" y="${y + 4}" text-anchor="middle" stroke="${SURFACE}" stroke-width="6" paint-order="stroke">${escape(label)}</text>`,
  ].join("");
}

function drawEntity(entity: Entity, { x, y, width, height }: Box): string {
  const rows = entity.rows.map(({ name, type, keys }, index) => {
    const baseline = HEADER_HEIGHT + (index + 1) * ROW_HEIGHT - 2;
    return [
      `<text x="${PADDING}" y="${baseline}" fill="${ACCENT}">${keys.join(" ")}</text>`,
      `<text x="${PADDING + KEYS_WIDTH}" y="${baseline}">${escape(name)}</text>`,
      `<text x="${width - PADDING}" y="${baseline}" text-anchor="end" opacity="0.7">${escape(type)}</text>`,
    ].join("");
  });
  return [
    `<g transform="translate(${x - width / 2} ${y - height / 2})" data-name="${escape(entity.name)}">`,
    `<rect width="${width}" height="${height}" rx="6" fill="${SURFACE}" stroke="${ACCENT}"/>`,
    `<path d="M0 ${HEADER_HEIGHT}h${width}" stroke="${ACCENT}"/>`,
    `<text x="${PADDING}" y="19" font-weight="bold">${escape(titleOf(entity))}</text>`,
    ...rows,
    "</g>",
  ].join("");
}
