import { Inbox, Plus, SearchX, Trash2 } from "lucide";
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { plainAt } from "../../../../../runtime/for-compiler.js";
import { Button, Icon, sentence } from "../../../../../runtime/forms/browser/for-editor.js";
import { isSortable } from "../../operators.js";
import type { Key, Selection } from "../../protocol.js";
import { onChange } from "../api.js";
import { setGate } from "../edits.js";
import { countOf, useProject, type Table } from "../project.js";
import { goTo, linkTo, NO_FORM, type Route } from "../route.js";
import { linkAlong } from "../row/reference-link.js";
import { Awaited, Empty, Loading } from "../states.js";
import { useReply } from "../use-reply.js";
import type { Layout } from "./columns.js";
import { nextSort } from "./grid-header.js";
import { Grid } from "./grid.js";
import { Pager } from "./pager.js";
import { Sheet } from "./sheet.js";
import { summaryOf } from "./summary.js";
import type { Picks } from "./use-picks.js";

const KEYS = "Type or paste to edit · Shift+Enter opens the row · Space selects it";
const MOST_PROBLEMS_LISTED = 100;

interface RowsProps {
  readonly table: Table;
  readonly route: Route;
  readonly selection: Selection;
  readonly layout: Layout;
  readonly picks: Picks;
  readonly onDelete: (keys: readonly Key[]) => void;
}

/** One page of a selection, kept up with the database except while a cell is edited. */
export function Rows({ table, route, selection, layout, picks, onDelete }: RowsProps): VNode {
  const [sheet] = useState(() => new Sheet(table));
  const project = useProject();
  const [, redraw] = useState({});
  const scroller = useRef<HTMLDivElement>(null);
  const { page, paging, failure, stored, problems } = sheet.rows;
  sheet.rows.table = table;
  sheet.host = {
    columns: layout.shown.map(({ column }) => column),
    hasPicks: picks.keys.length > 0,
    onOpen: ({ key }) => goTo({ ...route, ...NO_FORM, row: key }),
    onFollow(row, column) {
      const [reference, value] = [table.model.referenceOf(column), plainAt(row.values, column)];
      if (reference && value !== null) location.hash = linkAlong(project, reference, [value]);
    },
    onFilter: (filter) => goTo({ ...route, filters: [...(selection.filters ?? []), filter] }),
    onPick: picks.toggle,
    onDelete: ({ key }) => onDelete(picks.keys.length > 0 ? picks.keys : [key]),
    onSort: (column) =>
      isSortable(column) && goTo({ ...route, sort: nextSort(column, selection.sort) }, true),
  };
  // Counting can take longer than reading a page, so it waits for the rows.
  const total = useReply("count", { ...selection, sort: undefined }, page === undefined);

  useLayoutEffect(() => {
    sheet.onChange = () => redraw({});
    const stops = [
      onChange("rows", () => void sheet.refresh()),
      setGate((work) => sheet.changeRows(work)),
    ];
    return () => {
      sheet.onChange = undefined;
      for (const stop of stops) stop();
    };
  }, []);
  useLayoutEffect(() => sheet.show(selection), [JSON.stringify(selection)]);
  useLayoutEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [paging]);

  if (failure && (!page || sheet.rows.isTurning)) return <Awaited failure={failure} />;
  if (!page || (stored.length === 0 && sheet.rows.isTurning)) return <Loading />;
  const noRows = stored.length === 0 && <NoRows table={table} selection={selection} />;
  // An empty table keeps its blank row, to paste into.
  if (noRows && (sheet.rows.lines.length === 0 || selection.search || selection.filters?.length))
    return noRows;
  const { range } = sheet;
  const keys = table.canChange && !selection.deleted ? KEYS : "";
  const isRange = range.lines.length * range.columns.length > 1;
  return (
    <>
      <div class={sheet.rows.isTurning ? "scroller turning" : "scroller"} ref={scroller}>
        <Grid {...{ sheet, layout, picks }} sort={selection.sort} open={route.row} />
        {noRows}
      </div>
      {failure && (
        <p class="notice bad refused" role="alert">
          {failure}
        </p>
      )}
      {problems.length > 0 && (
        <div class="notice bad refused" role="alert">
          <strong>
            {sheet.rows.isRangeRefused && "No cell of the range was saved. "}
            {countOf(problems.length, "cell")} to correct
          </strong>
          <ul tabIndex={0}>
            {problems.slice(0, MOST_PROBLEMS_LISTED).map((problem, at) => (
              <li key={at}>{sentence(problem)}</li>
            ))}
          </ul>
          <Button label="Discard" onClick={() => sheet.discard()} />
        </div>
      )}
      <Pager
        {...{ paging, page }}
        count={total.isLoading ? undefined : total.value?.count}
        isBusy={sheet.rows.isTurning}
        hint={sheet.rows.unsaved > 0 ? "Saving…" : keys}
        summary={isRange ? summaryOf(table, range) : undefined}
        onTurn={(to) => sheet.turn(to)}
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
