import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Decision } from "../../agent/ledger/decisions.js";
import type { WorkspaceStatus } from "../views/workspace-status.js";
import { CompareRunsPage } from "./pages/compare-runs.js";
import { DataPage } from "./pages/data.js";
import { DecisionsPage } from "./pages/decisions.js";
import { LivePage } from "./pages/live.js";
import { ModelPage } from "./pages/model.js";
import { QueuePage } from "./pages/queue.js";
import { RegistryPage } from "./pages/registry.js";
import { RunPage, RunsPage } from "./pages/runs.js";
import { SubjectPage } from "./pages/subject.js";
import { OnDecided } from "./parts/decide.js";
import { Alert, Empty } from "./parts/frame.js";
import { Help } from "./parts/help.js";
import { useKeys } from "./state/keys.js";
import { go, hrefOf, useRoute } from "./state/route.js";
import { get, type Loaded, takeToken, Version } from "./state/server.js";
import { Theme, type ThemeName, useSettings } from "./state/settings.js";

const PULSE_MS = 1500;
const SECTIONS = [
  ["trials", "Queue"],
  ["features", "Registry"],
  ["runs", "Runs"],
  ["decisions", "Decisions"],
  ["model", "Model"],
  ["data", "Data"],
  ["live", "Live"],
] as const;

/** Asks at once when `refresh` changes. While the server is away, the last answer stays beside the error. */
function useWorkspaceStatus(refresh: unknown): Loaded<WorkspaceStatus> {
  const [workspaceStatus, setStatus] = useState<Loaded<WorkspaceStatus>>({});
  useEffect(() => {
    let timer: number;
    let stopped = false;
    const beat = async (): Promise<void> => {
      const next = await get<WorkspaceStatus>("pulse").then(
        (value): Loaded<WorkspaceStatus> => ({ value }),
        (error: Error): Loaded<WorkspaceStatus> => ({ error: error.message }),
      );
      if (stopped) return;
      setStatus((last) =>
        next.value?.version === last.value?.version && next.error === last.error
          ? last
          : { value: last.value, ...next },
      );
      timer = window.setTimeout(() => void beat(), PULSE_MS);
    };
    void beat();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [refresh]);
  return workspaceStatus;
}

function pageAt(route: string[], workspaceStatus: WorkspaceStatus): VNode {
  const [section = "trials", id, tab]: (string | undefined)[] = route;
  if (id !== undefined && (section === "trials" || section === "features")) {
    return (
      <SubjectPage
        key={`${section}/${id}`}
        kind={section}
        id={id}
        tab={tab}
        workspaceStatus={workspaceStatus}
      />
    );
  }
  if (section === "trials") return <QueuePage />;
  if (section === "features") return <RegistryPage />;
  if (section === "data") return <DataPage stream={id} />;
  if (section === "live") return <LivePage />;
  if (section === "model") return <ModelPage />;
  if (section === "runs" && id === "compare")
    return <CompareRunsPage key={route.join()} ids={route.slice(2)} />;
  if (section === "runs") return id === undefined ? <RunsPage /> : <RunPage key={id} id={id} />;
  if (section === "decisions") return <DecisionsPage />;
  return <Empty text="There is no such page." />;
}

function App(): VNode {
  const route = useRoute();
  const [decided, setDecided] = useState<Decision>();
  const { value: workspaceStatus, error } = useWorkspaceStatus(decided);
  const [helping, setHelping] = useState(false);
  const [{ theme }, choose] = useSettings<{ theme: ThemeName }>("look", {
    theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
  });
  // Set before the children draw, since the chart reads its colours from the page.
  document.documentElement.dataset.theme = theme;
  document.title = `${workspaceStatus?.pending.length ? `(${workspaceStatus.pending.length}) ` : ""}${workspaceStatus?.workspace ?? ""} · Touchstone`;

  const otherTheme = theme === "dark" ? "light" : "dark";
  useKeys({
    ...Object.fromEntries(SECTIONS.map(([section], i) => [i + 1, () => go(section)])),
    t: () => choose({ theme: otherTheme }),
    "?": () => setHelping(true),
  });
  return (
    <Theme.Provider value={theme}>
      <nav class="top" aria-label="Sections">
        <b class="brand">Touchstone</b>
        {SECTIONS.map(([section, title]) => (
          <a key={section} href={hrefOf(section)} aria-current={section === (route.at(0) ?? "trials")}>
            {title}
            {section === "trials" && !!workspaceStatus?.pending.length && (
              <span class="badge pending">{workspaceStatus.pending.length}</span>
            )}
            {section === "runs" && !!workspaceStatus?.running && (
              <span class="badge running">{workspaceStatus.running} live</span>
            )}
          </a>
        ))}
        <span class="actions">
          <span class="note" role="status">
            {decided && `Recorded decision ${decided.id}: ${decided.kind} ${decided.featureId}`}
          </span>
          <code class="note">{workspaceStatus?.workspace}</code>
          <button type="button" onClick={() => choose({ theme: otherTheme })}>
            {otherTheme === "dark" ? "Dark" : "Light"}
          </button>
          <button type="button" onClick={() => setHelping(true)}>
            Keys <kbd aria-hidden="true">?</kbd>
          </button>
        </span>
      </nav>
      <main>
        {error && <Alert text={error} />}
        {workspaceStatus && (
          <Version.Provider value={workspaceStatus.version}>
            <OnDecided.Provider value={setDecided}>{pageAt(route, workspaceStatus)}</OnDecided.Provider>
          </Version.Provider>
        )}
      </main>
      {helping && <Help onClose={() => setHelping(false)} />}
    </Theme.Provider>
  );
}

takeToken();
render(<App />, document.body);
