import { Database, Menu, SearchX, TriangleAlert } from "lucide";
import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Icon, IconButton } from "../../../../runtime/forms/browser/for-editor.js";
import type { EditorState, Obstacle } from "../protocol.js";
import { DiagramPage } from "./pages/diagram-page.js";
import { QueryPage } from "./pages/query-page.js";
import { SettingsPage } from "./pages/settings-page.js";
import { TablePage } from "./pages/table-page.js";
import { Project, ProjectContext, useProject } from "./project.js";
import { useRoute, type Route } from "./route.js";
import { Sidebar } from "./sidebar.js";
import { Empty, Loading } from "./states.js";
import { Toast, useMessages } from "./toast.js";
import { useReply } from "./use-reply.js";

export function App(): VNode {
  const { value: state, failure } = useReply("state", {});
  // Behind an obstacle the last project stays, hidden, and so does whatever was typed in it.
  const working = useRef<EditorState | undefined>(undefined);
  if (state?.project) working.current = state;
  const { project: view, revision, readOnly = false } = working.current ?? {};
  const project = useMemo(() => view && new Project(view, readOnly), [revision]);
  const obstacle = state?.obstacle;

  return (
    <>
      {obstacle && <ObstaclePage {...obstacle} />}
      {!project && !obstacle && (
        <main class="alone">
          {failure ? <Empty icon={TriangleAlert} title={failure} /> : <Loading />}
        </main>
      )}
      {project && (
        <ProjectContext.Provider value={project}>
          <Shell isHidden={obstacle !== undefined} failure={failure} />
        </ProjectContext.Provider>
      )}
    </>
  );
}

function ObstaclePage({ title, advice, detail }: Obstacle): VNode {
  return (
    <main class="alone">
      <div class="obstacle" role="alert">
        <Icon of={TriangleAlert} />
        <h1>{title}</h1>
        <p>{advice}</p>
        {detail && <pre tabIndex={0}>{detail}</pre>}
      </div>
    </main>
  );
}

function Shell({ isHidden, failure }: { isHidden: boolean; failure: string | undefined }): VNode {
  const { view } = useProject();
  const asked = useRoute();
  const route = asked.query || asked.diagram ? asked : { table: view.tables[0]?.name, ...asked };
  const messages = useMessages();
  const [isMenuOpen, setMenuOpen] = useState(false);
  const page = route.diagram ? "Diagram" : (route.query ?? route.table);
  useEffect(() => {
    document.title = [page, view.name, "DataSmith"].filter(Boolean).join(" · ");
  }, [page, view.name]);

  return (
    <div class={isMenuOpen ? "shell menu-open" : "shell"} hidden={isHidden}>
      <header class="top-bar">
        <IconButton
          icon={Menu}
          label={isMenuOpen ? "Hide the menu" : "Show the menu"}
          onClick={() => setMenuOpen(!isMenuOpen)}
        />
        <strong>{view.name}</strong>
      </header>
      <Sidebar route={route} onNavigate={() => setMenuOpen(false)} />
      <main>
        {failure && (
          <p class="notice bad offline" role="alert">
            {failure}
          </p>
        )}
        <Page key={page} route={route} />
        <Toast {...messages} />
      </main>
    </div>
  );
}

function Page({ route }: { route: Route }): VNode {
  const project = useProject();
  if (route.diagram) return <DiagramPage />;
  const query = project.view.queries.find(({ name }) => name === route.query);
  const table = project.table(route.table);
  // Where an edit to the schema changes this page's own fields, it starts afresh.
  const key = JSON.stringify((query ?? table)?.fields);
  if (query) return <QueryPage key={key} query={query} />;
  if (table?.kind === "single") return <SettingsPage key={key} table={table} />;
  if (table) return <TablePage key={key} table={table} route={route} />;
  const missing = route.query ?? route.table;
  return missing === undefined ? (
    <Empty icon={Database} title="No models yet">
      <p>Add a model to the schema, and it will appear here.</p>
    </Empty>
  ) : (
    <Empty icon={SearchX} title={`The schema has no ${missing}`}>
      <p>It may have been renamed or removed. Choose another from the list.</p>
    </Empty>
  );
}
