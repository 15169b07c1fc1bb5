import {
  Database,
  Eye,
  Moon,
  Play,
  Settings2,
  Redo2,
  Sun,
  Table2,
  Undo2,
  Workflow,
  type IconNode,
} from "lucide";
import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Button, Icon, IconButton } from "../../../../runtime/forms/browser/for-editor.js";
import { canGo } from "./edits.js";
import { useProject } from "./project.js";
import { lastView } from "./remembered.js";
import { linkTo, type Route } from "./route.js";
import { go } from "./toast.js";
import { useReply } from "./use-reply.js";

const MOST_WITHOUT_FILTER = 15;
const THEME = "dsmc-theme";

interface Entry {
  readonly label: string;
  readonly to: Route;
  readonly count?: number;
}

interface SidebarProps {
  readonly route: Route;
  readonly onNavigate: () => void;
}

export function Sidebar({ route, onNavigate }: SidebarProps): VNode {
  const project = useProject();
  const { view, readOnly } = project;
  const counts = new Map(useReply("counts", {}).value?.map(({ table, count }) => [table, count]));
  const [filter, setFilter] = useState("");
  const current = linkTo({ table: route.table, query: route.query, diagram: route.diagram });
  const tables = (wanted: string): Entry[] =>
    view.tables
      .filter(({ kind }) => kind === wanted)
      .map(({ name, label }) => ({ label, to: { table: name }, count: counts.get(name) }));

  function section(title: string, icon: IconNode, entries: readonly Entry[]): VNode | false {
    const shown = entries.filter(({ label }) =>
      label.toLowerCase().includes(filter.trim().toLowerCase()),
    );
    return (
      shown.length > 0 && (
        <>
          <p class="section-title" aria-hidden="true">
            {title}
          </p>
          <ul aria-label={title}>
            {shown.map(({ label, to, count }) => (
              <li key={linkTo(to)}>
                <a
                  href={linkTo(
                    to.table && linkTo(to) !== current
                      ? { ...to, ...lastView(project, to.table) }
                      : to,
                  )}
                  aria-current={linkTo(to) === current ? "page" : undefined}
                  onClick={onNavigate}
                >
                  <Icon of={icon} />
                  <span>{label}</span> <small>{count?.toLocaleString("en")}</small>
                </a>
              </li>
            ))}
          </ul>
        </>
      )
    );
  }

  return (
    <nav class="sidebar" aria-label="Project">
      <div class="brand">
        <Icon of={Database} />
        <div>
          <strong>{view.name}</strong>
          <small title={view.database}>{view.database}</small>
        </div>
      </div>
      {view.tables.length + view.queries.length > MOST_WITHOUT_FILTER && (
        <input
          class="control"
          type="search"
          aria-label="Find a model"
          placeholder="Find a model"
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      )}
      <div class="sections">
        {section("Models", Table2, tables("model"))}
        {section("Settings", Settings2, tables("single"))}
        {section("Views", Eye, tables("view"))}
        {section(
          "Queries",
          Play,
          view.queries.map(({ name, label }) => ({ label, to: { query: name } })),
        )}
        {section("Schema", Workflow, [{ label: "Diagram", to: { diagram: true } }])}
      </div>
      <div class="sidebar-end">
        {readOnly ? (
          <span class="badge">Read-only</span>
        ) : (
          <span>
            <Button
              class="button quiet"
              icon={Undo2}
              label="Undo"
              aria-label="Undo last edit"
              disabled={!canGo("undo")}
              onClick={() => go("undo")}
            />
            <Button
              class="button quiet"
              icon={Redo2}
              label="Redo"
              disabled={!canGo("redo")}
              onClick={() => go("redo")}
            />
          </span>
        )}
        <ThemeButton />
      </div>
    </nav>
  );
}

/** The system's theme holds until someone chooses. */
function ThemeButton(): VNode {
  const [chosen, setChosen] = useState(() => localStorage.getItem(THEME));
  const isDark = chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  useLayoutEffect(() => {
    if (!chosen) return;
    document.documentElement.dataset.theme = chosen;
    localStorage.setItem(THEME, chosen);
  }, [chosen]);
  const other = isDark ? "light" : "dark";
  return (
    <IconButton
      icon={isDark ? Sun : Moon}
      label={`Use the ${other} theme`}
      onClick={() => setChosen(other)}
    />
  );
}
