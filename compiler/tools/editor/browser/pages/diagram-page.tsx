import { Maximize, ZoomIn, ZoomOut } from "lucide";
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { IconButton } from "../../../../../runtime/forms/browser/for-editor.js";
import { linkTo } from "../route.js";
import { Awaited, PageHeader } from "../states.js";
import { useReply } from "../use-reply.js";

const SVG = "http://www.w3.org/2000/svg";
const ZOOM_STEP = 1.25;
/** Below this the text cannot be read, so the diagram scrolls instead. */
const SMALLEST_FIT = 0.55;

export function DiagramPage(): VNode {
  const { value, failure } = useReply("diagram", {});
  const canvas = useRef<HTMLDivElement>(null);
  const [zoom, setZoom] = useState(1);

  useLayoutEffect(() => {
    if (!value || !canvas.current) return;
    const svg = linked(value.svg);
    const [width, height] = [svg.viewBox.baseVal.width, svg.viewBox.baseVal.height];
    const { clientWidth, clientHeight } = canvas.current;
    const scale =
      zoom * Math.max(SMALLEST_FIT, Math.min(1, clientWidth / width, clientHeight / height));
    svg.setAttribute("width", String(Math.floor(width * scale)));
    svg.setAttribute("height", String(Math.floor(height * scale)));
    canvas.current.replaceChildren(svg);
  }, [value?.svg, zoom, failure]);

  return (
    <section class="page" aria-label="Diagram">
      <PageHeader
        title="Diagram"
        help="The models, and the references between them. Each leads to its rows."
      >
        <IconButton icon={ZoomOut} label="Zoom out" onClick={() => setZoom(zoom / ZOOM_STEP)} />
        <IconButton icon={ZoomIn} label="Zoom in" onClick={() => setZoom(zoom * ZOOM_STEP)} />
        <IconButton icon={Maximize} label="Fit to the window" onClick={() => setZoom(1)} />
      </PageHeader>
      {value && !failure ? (
        <div key="canvas" class="scroller diagram" ref={canvas} />
      ) : (
        <Awaited failure={failure} />
      )}
    </section>
  );
}

/** The compiler's drawing, in which every name is escaped, with a link around each box. */
function linked(text: string): SVGSVGElement {
  const svg = new DOMParser()
    .parseFromString(text, "image/svg+xml")
    .querySelector("svg") as SVGSVGElement;
  svg.setAttribute("role", "group");
  for (const box of svg.querySelectorAll<SVGGElement>("g[data-name]")) {
    const link = document.createElementNS(SVG, "a");
    link.setAttribute("href", linkTo({ table: box.dataset.name }));
    link.setAttribute("aria-label", box.dataset.name ?? "");
    box.replaceWith(link);
    link.append(box);
  }
  return svg;
}
