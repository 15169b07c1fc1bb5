import { Inbox, Play } from "lucide";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { FormModel } from "../../../../../runtime/for-compiler.js";
import { Fields, Submit, useForm } from "../../../../../runtime/forms/browser/for-editor.js";
import type { QueryForm } from "../../../../schema/table-definition.js";
import type { QueryResult } from "../../protocol.js";
import { call } from "../api.js";
import { countOf, useProject } from "../project.js";
import { alignmentOf, CellValue } from "../row/cell-value.js";
import { useSending } from "../row/use-sending.js";
import { Empty, Loading, PageHeader } from "../states.js";
import { reportEdit } from "../toast.js";

export function QueryPage({ query }: { query: QueryForm }): VNode {
  const { readOnly } = useProject();
  const model = useMemo(() => new FormModel(query), [query]);
  const form = useForm({ model, purpose: "insert", values: {} });
  const { isSending, send } = useSending(form);
  const [result, setResult] = useState<QueryResult>();
  const isBarred = query.writes && readOnly;

  async function run(event: Event): Promise<void> {
    event.preventDefault();
    const outcome = await send((parameters) => call("query", { query: query.name, parameters }));
    setResult(outcome);
    if (outcome && query.writes) reportEdit("The query has run.");
  }

  return (
    <section class="page" aria-label={query.label}>
      <PageHeader
        title={query.label}
        help={query.help}
        badge={query.writes ? "Changes data" : "Query"}
      />
      <form
        class="parameters"
        aria-label="Parameters"
        noValidate
        onSubmit={(event) => void run(event)}
      >
        <Fields form={form} />
        <div class="actions">
          <Submit icon={Play} label="Run" disabled={isBarred} />
          {query.writes && (
            <p class="help">
              {isBarred ? "The editor is read-only." : "What a query changes cannot be undone."}
            </p>
          )}
        </div>
      </form>
      {isSending ? <Loading /> : result && <Result query={query} result={result} />}
    </section>
  );
}

function Result({ query, result }: { query: QueryForm; result: QueryResult }): VNode {
  const columns = useMemo(() => (query.row ? new FormModel(query.row).columns : []), [query]);
  if ("changed" in result)
    return (
      <p class="notice good outcome" role="status">
        {countOf(result.changed)} changed.
      </p>
    );
  if (result.rows.length === 0) return <Empty icon={Inbox} title="The query gave no rows" />;
  return (
    <>
      <div class="scroller" tabIndex={0} role="region" aria-label="Result">
        <table class="grid result">
          <thead>
            <tr>
              {columns.map((column) => (
                <th key={column.name} scope="col" class={alignmentOf(column)}>
                  {column.label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {result.rows.map((row, at) => (
              <tr key={at}>
                {columns.map((column) => (
                  <td key={column.name} class={alignmentOf(column)}>
                    <CellValue column={column} row={row} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="pager">
        <p role="status">
          {result.more && "The first "}
          {countOf(result.rows.length)}
        </p>
      </div>
    </>
  );
}
