import type { Diagram, Entity, Link } from "./diagram.js";
import {
  HEADER_HEIGHT,
  KEYS_WIDTH,
  layOut,
  PADDING,
  ROW_HEIGHT,
  titleOf,
  type Route,
} from "./layout.js";
import type { Box } from "./routing.js";

const SURFACE = "var(--diagram-surface, white)";
const ACCENT = "var(--diagram-accent, #2563eb)";

// Crow's feet, each drawn with its entity to the right.
const ENDS = {
  one: '<path d="M12 2v12M16 2v12"/>',
  optional: '<path d="M17 2v12"/><circle cx="8" cy="8" r="3.5"/>',
  many: '<path d="M12 8l12-6M12 8l12 6"/><circle cx="8" cy="8" r="3.5"/>',
};

/** An `<svg>` in `currentColor`. Set the CSS variables `--diagram-surface` and `--diagram-accent`. */
export function toSvg(diagram: Diagram): string {
  const { width, height, boxes, routes } = layOut(diagram);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" aria-label="The schema's models and their references" font-family="monospace" font-size="12" fill="currentColor">`,
    ...Object.entries(ENDS).map(([name, shape]) => marker(name, shape)),
    ...[...routes].map(([link, route]) => drawLink(link, route)),
    ...[...boxes].map(([entity, box]) => drawEntity(entity, box)),
    "</svg>",
  ].join("\n");
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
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
    `<g transform="translate(${x} ${y})" data-name="${escape(entity.name)}">`,
    `<rect width="${width}" height="${height}" rx="6" fill="${SURFACE}" stroke="${ACCENT}"/>`,
    `<path d="M0 ${HEADER_HEIGHT}h${width}" stroke="${ACCENT}"/>`,
    `<text x="${PADDING}" y="19" font-weight="bold">${escape(titleOf(entity))}</text>`,
    ...rows,
    "</g>",
  ].join("");
}
