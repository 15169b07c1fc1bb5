import { graphlib, layout } from "@dagrejs/dagre";
import stringWidth from "fast-string-width";
import type { Diagram, Entity, Link } from "./diagram.js";
import { routeAround, type Box, type Point } from "./routing.js";

/** Of a 12-pixel monospaced font. */
const CHARACTER_WIDTH = 7.3;
export const ROW_HEIGHT = 20;
export const HEADER_HEIGHT = 28;
export const PADDING = 10;
export const KEYS_WIDTH = 6 * CHARACTER_WIDTH;
const LOOP_DEPTH = 36;

/** `x` and `y` are the centre of its label. */
export interface Route extends Point {
  readonly points: readonly Point[];
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: ReadonlyMap<Entity, Box>;
  readonly routes: ReadonlyMap<Link, Route>;
}

/** Referenced models go to the left. Dagre draws self-references badly, so they only get room. */
export function layOut({ entities, links }: Diagram): Layout {
  const boxes = new Map<Entity, Box>();
  const routes = new Map<Link, Route>();
  if (entities.length === 0) return { width: 0, height: 0, boxes, routes };

  // Dagre keys plain objects by these, so they are not the user's names.
  const ids = new Map(entities.map(({ name }, index) => [name, `entity${index}`]));
  const edges = links
    .filter(({ from, to }) => from !== to)
    .map((link, index) => ({
      link,
      edge: { v: ids.get(link.to)!, w: ids.get(link.from)!, name: `link${index}` },
    }));
  const loopsOf = ({ name }: Entity): Link[] =>
    links.filter(({ from, to }) => from === name && to === name);

  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", nodesep: 30, ranksep: 130, marginx: 20, marginy: 20 });
  for (const entity of entities) {
    const { width, height } = sizeOf(entity);
    graph.setNode(ids.get(entity.name)!, {
      width,
      height: height + loopsOf(entity).length * LOOP_DEPTH,
    });
  }
  for (const { link, edge } of edges) {
    graph.setEdge(edge, { width: widthOf(link.label), height: ROW_HEIGHT, labelpos: "c" });
  }
  layout(graph);

  for (const entity of entities) {
    const { x, y, width, height } = graph.node(ids.get(entity.name)!) as Box;
    const box = { x: x - width / 2, y: y - height / 2, ...sizeOf(entity) };
    boxes.set(entity, box);
    loopsOf(entity).forEach((link, index, loops) =>
      routes.set(link, loopBelow(box, index, loops.length)),
    );
  }
  const named = new Map([...boxes].map(([{ name }, box]) => [name, box]));
  const lines = edges.map(({ link, edge }) => {
    const { x, y, points } = graph.edge(edge) as Route;
    const [start, end] = [named.get(link.to)!, named.get(link.from)!];
    return {
      link,
      start,
      end,
      label: { x, y, width: widthOf(link.label) },
      bends: points.slice(1, -1),
    };
  });
  const ways = routeAround([...boxes.values()], lines);
  lines.forEach(({ link, label: { x, y } }, at) => routes.set(link, { x, y, points: ways[at]! }));
  const { width, height } = graph.graph() as Box;
  return { width, height, boxes, routes };
}

/** Each loop goes around those before it. */
function loopBelow({ x, y, width, height }: Box, index: number, count: number): Route {
  const inset = PADDING * 1.5 * (count - index);
  const [left, right, top] = [x + inset, x + width - inset, y + height];
  const bottom = top + LOOP_DEPTH * (index + 1);
  const points = [
    { x: left, y: top },
    { x: left, y: bottom },
    { x: right, y: bottom },
    { x: right, y: top },
  ];
  return { x: x + width / 2, y: bottom, points };
}

function widthOf(text: string): number {
  return Math.ceil(stringWidth(text) * CHARACTER_WIDTH);
}

export function titleOf({ name, kind }: Entity): string {
  return kind === "model" ? name : `${name} (${kind})`;
}

function sizeOf(entity: Entity): Pick<Box, "width" | "height"> {
  const rows = entity.rows.map(({ name, type }) => KEYS_WIDTH + widthOf(`${name}  ${type}`));
  return {
    width: Math.ceil(Math.max(widthOf(titleOf(entity)), ...rows)) + 2 * PADDING,
    height: HEADER_HEIGHT + entity.rows.length * ROW_HEIGHT + PADDING,
  };
}
