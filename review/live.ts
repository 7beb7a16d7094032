import { join } from "node:path";
import { LIVE_STATUS_VERSION, liveFolder, type LiveStatus } from "../analysis/live/live-status.js";
import { namesIn, readIfPresent } from "../engine/storage/files.js";
import type { Workspace } from "../engine/workspace.js";
import type { LiveView } from "./views/live.js";

/** A session saves its status every second, so one that has not for this long was killed. */
const LOST_AFTER_MS = 15_000;

async function statusAt(path: string): Promise<LiveStatus | undefined> {
  try {
    const status = JSON.parse(String(await readIfPresent(path))) as Partial<LiveStatus> | null;
    return status?.version === LIVE_STATUS_VERSION ? (status as LiveStatus) : undefined;
  } catch (error) {
    // It is a cache, which the next session writes again.
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The latest live session of each experiment, the newest first. */
export async function readLive(workspace: Workspace): Promise<LiveView[]> {
  const folder = liveFolder(workspace);
  const names = (await namesIn(folder)).filter((name) => name.endsWith(".json"));
  const statuses = await Promise.all(names.map((name) => statusAt(join(folder, name))));
  return statuses
    .filter((status) => status !== undefined)
    .map((status): LiveView => {
      const isLost = status.state !== "ended" && Date.now() - Date.parse(status.updated_at) > LOST_AFTER_MS;
      return isLost ? { ...status, state: "lost" } : status;
    })
    .sort((a, b) => b.started_at.localeCompare(a.started_at));
}
