import { ChevronFirst, ChevronLast, ChevronLeft, ChevronRight } from "lucide";
import type { VNode } from "preact";
import { IconButton } from "../../../../../runtime/forms/browser/for-editor.js";
import type { PageStart, RowPage } from "../../protocol.js";

export const MOST_ON_A_PAGE = 250;
const SIZES = [25, 50, 100, MOST_ON_A_PAGE];

export interface Paging {
  readonly size: number;
  readonly start: PageStart;
  /** How many rows came before this page when it was turned to. */
  readonly skipped: number;
}

export function firstPage(size = 50): Paging {
  return { size, start: {}, skipped: 0 };
}

export function pageAfter({ size, skipped }: Paging, { rows, next }: RowPage): Paging {
  return { size, start: { after: next ?? undefined }, skipped: skipped + rows.length };
}

interface PagerProps {
  readonly paging: Paging;
  readonly page: RowPage;
  readonly count: number | undefined;
  readonly isBusy: boolean;
  readonly hint: string;
  /** Of the selected cells. */
  readonly summary: string | undefined;
  readonly onTurn: (paging: Paging) => void;
}

export function Pager({ paging, page, count, isBusy, hint, summary, onTurn }: PagerProps): VNode {
  const { size, skipped } = paging;
  const { rows, next, previous } = page;
  const lastOffset = Math.floor(((count ?? 1) - 1) / size) * size;
  const number = (value: number): string => value.toLocaleString("en");
  // A cursor belongs to the page that it came with, so none is used while another is on its way.
  const turn = (to: Paging): unknown => isBusy || onTurn(to);
  const back =
    skipped > size
      ? { size, start: { before: previous ?? undefined }, skipped: skipped - size }
      : firstPage(size);
  return (
    <div class="pager">
      <p role="status">
        {number(skipped + Math.min(1, rows.length))}–{number(skipped + rows.length)} of{" "}
        {count === undefined ? "…" : number(count)}
      </p>
      {summary ? <p class="summary">{summary}</p> : <p class="keys">{hint}</p>}
      <select
        class="control"
        aria-label="Rows on a page"
        value={size}
        onChange={(event) => onTurn(firstPage(Number(event.currentTarget.value)))}
      >
        {SIZES.map((each) => (
          <option key={each} value={each}>
            {each} rows
          </option>
        ))}
      </select>
      <div role="group" aria-label="Pages">
        <IconButton
          icon={ChevronFirst}
          label="First page"
          disabled={!previous}
          onClick={() => turn(firstPage(size))}
        />
        <IconButton
          icon={ChevronLeft}
          label="Previous page"
          disabled={!previous}
          onClick={() => turn(back)}
        />
        <IconButton
          icon={ChevronRight}
          label="Next page"
          disabled={!next}
          onClick={() => turn(pageAfter(paging, page))}
        />
        <IconButton
          icon={ChevronLast}
          label="Last page"
          disabled={!next || count === undefined}
          onClick={() => turn({ size, start: { offset: lastOffset }, skipped: lastOffset })}
        />
      </div>
    </div>
  );
}
