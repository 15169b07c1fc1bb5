export interface Point {
  readonly x: number;
  readonly y: number;
}

/** `x` and `y` are its top left corner. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** From one box to another, by the places that the layout keeps free for it in each column between. */
export interface Line {
  readonly start: Box;
  readonly end: Box;
  readonly bends: readonly Point[];
  /** `x` and `y` are its centre. */
  readonly label: Point & { readonly width: number };
}

/** Room for a crow's foot. */
const STRAIGHT_END = 26;

/**
 * Boxes stand in columns. A line is level while it is within one, and slopes only in the gaps
 * between them, where it can meet no box.
 */
export function routeAround(boxes: readonly Box[], lines: readonly Line[]): Point[][] {
  const middleOf = ({ x, width }: Box): number => x + width / 2;
  const halfWidths = new Map<number, number>();
  const halfWidthAt = (x: number): number => halfWidths.get(Math.round(x * 4)) ?? 0;
  const widen = (x: number, half: number): unknown =>
    halfWidths.set(Math.round(x * 4), Math.max(half, halfWidthAt(x)));
  for (const box of boxes) widen(middleOf(box), box.width / 2 + STRAIGHT_END);
  for (const { label } of lines) widen(label.x, label.width / 2);

  const ends = lines.map(
    ({ start, end, bends }) =>
      [
        { box: start, next: bends[0]!, side: Math.sign(bends[0]!.x - middleOf(start)) },
        { box: end, next: bends.at(-1)!, side: Math.sign(bends.at(-1)!.x - middleOf(end)) },
      ] as const,
  );
  const byHeight = ends.flat().sort((a, b) => a.next.y - b.next.y);

  /** From the box to the edge of its column. The lines on one side are spread over its height. */
  function wayOut(own: (typeof byHeight)[number]): Point[] {
    const { box, side } = own;
    const beside = byHeight.filter((each) => each.box === box && each.side === side);
    const y = box.y + (box.height * (beside.indexOf(own) + 1)) / (beside.length + 1);
    const middle = middleOf(box);
    return [box.width / 2, halfWidthAt(middle)].map((half) => ({ x: middle + side * half, y }));
  }

  return ends.map(([start, end], at) => [
    ...wayOut(start),
    ...lines[at]!.bends.flatMap(({ x, y }) =>
      [-1, 1].map((way) => ({ x: x + way * start.side * halfWidthAt(x), y })),
    ),
    ...wayOut(end).reverse(),
  ]);
}
