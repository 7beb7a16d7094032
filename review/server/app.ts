import { readFile } from "node:fs/promises";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { approve, reject, restore, retire, undo } from "../../agent/decisions/decide.js";
import type { DecisionContext } from "../../agent/decisions/decision-context.js";
import type { Decision } from "../../agent/ledger/decisions.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import { InputError, messageOf } from "../../engine/errors.js";
import { installedPath } from "../../engine/installation.js";
import { listDatasets } from "../data/datasets.js";
import { type FeatureScope, FeatureScopes } from "../data/feature-scopes.js";
import { readLive } from "../live.js";
import { type Chart, depthAt, marketOutline } from "../market/market.js";
import { seriesWindow } from "../market/series.js";
import { simulationsOf } from "../market/simulated.js";
import { gatherReport, reportHtml } from "../report.js";
import { Results } from "../results.js";
import { decisionRows } from "../views/decisions.js";
import { healthView } from "../views/health.js";
import { NotFound } from "../views/not-found.js";
import { workspaceStatusOf } from "../views/workspace-status.js";
import { registryView } from "../views/registry.js";
import { runRows, trialRows } from "../views/rows.js";
import { runView } from "../views/run.js";
import { featureSubject, trialSubject } from "../views/subject.js";
import { guard } from "./guards.js";
import {
  bookChoice,
  chartChoice,
  decisionRequest,
  momentSchema,
  numbered,
  parse,
  scopeChoice,
  windowChoice,
} from "./requests.js";

/** The only files that are served as they are. */
const ASSETS = [
  ["/", "index.html", "text/html"],
  ["/app.js", "app.js", "text/javascript"],
  ["/style.css", "style.css", "text/css"],
  ["/licences.txt", "licences.txt", "text/plain"],
] as const;

const MAX_BODY_BYTES = 65_536;

export function createApp(context: DecisionContext, token: string): Hono {
  const { workspace, executor } = context;
  const scopes = new FeatureScopes(workspace, executor);
  const results = new Results(scopes);
  const idIn = ({ req }: Context): number => parse(numbered, req.param()).id;
  const sceneIn = ({ req }: Context): Promise<FeatureScope> => scopes.open(parse(scopeChoice, req.query()));
  const chartIn = async (context: Context): Promise<Chart> => {
    return results.chart(await sceneIn(context), parse(chartChoice, context.req.query()));
  };

  const queries: Record<string, (context: Context) => unknown> = {
    pulse: () => workspaceStatusOf(workspace),
    trials: () => Ledger.read(workspace, trialRows),
    "trials/:id": async (c) => trialSubject(workspace, await scopes.registry(), idIn(c)),
    features: async () => registryView(workspace, await scopes.registry()),
    "features/:id": async (c) => featureSubject(workspace, await scopes.registry(), c.req.param("id") ?? ""),
    runs: () => Ledger.read(workspace, (ledger) => runRows(workspace, ledger)),
    "runs/:id": (c) => runView(workspace, idIn(c)),
    "runs/:id/lift": (c) => results.models.lift(idIn(c), c.req.query("own") === "true"),
    model: (c) => results.models.model(c.req.query("dataset")),
    "model/trading": (c) => results.models.trading(c.req.query("dataset")),
    health: async (c) => healthView((await scopes.dataset(c.req.query("dataset"))).data),
    markouts: (c) => results.scan.markouts(c.req.query("dataset"), c.req.query("stream")),
    live: () => readLive(workspace),
    decisions: () => Ledger.read(workspace, decisionRows),
    datasets: async () => (await listDatasets(workspace)).map(({ id, label }) => ({ id, label })),
    figures: (c) => results.figures(c.req.query("dataset"), c.req.query("all") === "true"),
    sheet: async (c) => results.sheet(await sceneIn(c)),
    nearest: async (c) => results.nearest(await sceneIn(c)),
    simulations: async (c) => simulationsOf(workspace, await sceneIn(c)),
    market: async (c) => marketOutline(await sceneIn(c), parse(bookChoice, c.req.query())),
    chart: async (c) => (await chartIn(c)).outline,
    window: async (c) => {
      const { from, to, points } = parse(windowChoice, c.req.query());
      return seriesWindow((await chartIn(c)).series, from, to, points);
    },
    depth: async (c) =>
      depthAt(executor, await sceneIn(c), parse(momentSchema, c.req.query()), c.req.raw.signal),
  };

  const app = new Hono();
  app.use(guard(token));
  for (const [path, file, type] of ASSETS) {
    app.get(path, async (c) =>
      c.body(await readFile(installedPath("dist", "page", file), "utf8"), 200, {
        "Content-Type": `${type}; charset=utf-8`,
      }),
    );
  }
  for (const [path, query] of Object.entries(queries)) {
    app.get(`/api/${path}`, async (c) => c.json((await query(c)) as object));
  }
  app.get("/api/runs/:id/report", async (c) =>
    c.text(await reportHtml(await gatherReport(scopes, idIn(c), results))),
  );
  app.post(
    "/api/decisions",
    bodyLimit({
      maxSize: MAX_BODY_BYTES,
      onError: (c) => c.json({ error: "The request is too large." }, 413),
    }),
    async (c) => c.json(await decide(context, await c.req.json().catch(() => undefined))),
  );
  app.notFound((c) => c.json({ error: "There is nothing at this address." }, 404));
  app.onError((error, c) =>
    c.json(
      { error: messageOf(error) },
      error instanceof NotFound ? 404 : error instanceof InputError ? 400 : 500,
    ),
  );
  return app;
}

function decide(context: DecisionContext, body: unknown): Promise<Decision> {
  const request = parse(decisionRequest, body);
  const signed = { ...context, who: request.who || context.who };
  switch (request.kind) {
    case "approve":
      return approve(signed, request.trial, request);
    case "reject":
      return reject(signed, request.trial, request);
    case "retire":
      return retire(signed, request.feature, request);
    case "restore":
      return restore(signed, request.feature, request);
    case "undo":
      return undo(signed, request.decision, request);
  }
}
