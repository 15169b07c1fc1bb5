import { Inbox, Plus, SearchX, Trash2 } from "lucide";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Icon } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Key, RowPage, Selection, ShownRow } from "../../protocol.js";
import type { Table } from "../project.js";
import { goTo, linkTo, NO_FORM, type Route } from "../route.js";
import { Awaited, Empty, Loading } from "../states.js";
import { useReply } from "../use-reply.js";
import { Grid, type Editing } from "./grid.js";
import { firstPage, Pager, type Paging } from "./pager.js";
import type { Picks } from "./use-picks.js";

const KEYS = "Enter edits a cell · Shift+Enter opens the row · Space selects it";

interface RowsProps {
  readonly table: Table;
  readonly route: Route;
  readonly selection: Selection;
  readonly picks: Picks;
  readonly onDelete: (keys: readonly Key[]) => void;
}

/** One page of a selection, kept up with the database except while a cell is edited. */
export function Rows({ table, route, selection, picks, onDelete }: RowsProps): VNode {
  const asked = JSON.stringify(selection);
  const [turned, setTurned] = useState({ asked, paging: firstPage() });
  const paging = turned.asked === asked ? turned.paging : firstPage(turned.paging.size);
  const [editing, setEditing] = useState<Editing>();
  const {
    value: page,
    failure,
    isLoading,
  } = useReply("page", { ...selection, ...paging.start, size: paging.size }, editing !== undefined);
  // Counting can take longer than reading a page, so it waits for the rows.
  const total = useReply("count", { ...selection, sort: undefined }, page === undefined);
  // The next edit may begin before the page is read again, and must start from what was saved.
  const [patched, setPatched] = useState<{ page: RowPage; rows: readonly ShownRow[] }>();
  const scroller = useRef<HTMLDivElement>(null);
  const turn = (to: Paging): void => setTurned({ asked, paging: to });

  // Coming back to an earlier selection starts at its first page too.
  useEffect(() => turn(paging), [asked]);
  const isPastTheEnd = !isLoading && page?.rows.length === 0 && paging.skipped > 0;
  useEffect(() => {
    if (isPastTheEnd) turn(firstPage(paging.size));
  }, [isPastTheEnd]);
  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [asked, turned]);

  if (failure) return <Awaited failure={failure} />;
  if (!page || (page.rows.length === 0 && (isLoading || isPastTheEnd))) return <Loading />;
  if (page.rows.length === 0) return <NoRows table={table} selection={selection} />;
  const rows = patched?.page === page ? patched.rows : page.rows;
  return (
    <>
      <div class="scroller" ref={scroller}>
        <Grid
          {...{ table, picks, editing, isLoading, onDelete }}
          rows={rows}
          onSaved={(position, row) => setPatched({ page, rows: rows.with(position, row) })}
          sort={selection.sort}
          open={route.row}
          onEdit={setEditing}
          onSort={(sort) => goTo({ ...route, sort }, true)}
          onOpen={(row) => goTo({ ...route, ...NO_FORM, row })}
        />
      </div>
      <Pager
        {...{ paging, page }}
        count={total.isLoading ? undefined : total.value?.count}
        isBusy={isLoading}
        hint={table.canChange && !selection.deleted ? KEYS : ""}
        onTurn={turn}
      />
    </>
  );
}

function NoRows({ table, selection }: Pick<RowsProps, "table" | "selection">): VNode {
  const { search, filters, deleted } = selection;
  if (search || filters?.length) {
    return (
      <Empty icon={SearchX} title="No rows match">
        <a class="button" href={linkTo({ table: table.name, deleted })}>
          Clear the search and filters
        </a>
      </Empty>
    );
  }
  if (deleted) return <Empty icon={Trash2} title="No deleted rows" />;
  return (
    <Empty icon={Inbox} title="No rows yet">
      {table.canAdd && (
        <>
          <p>Add one by hand, or import a spreadsheet.</p>
          <a class="button" href={linkTo({ table: table.name, add: {} })}>
            <Icon of={Plus} /> Add the first row
          </a>
        </>
      )}
    </Empty>
  );
}
