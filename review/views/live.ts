import type { LiveStatus } from "../../analysis/live/live-status.js";

/** `lost` is a session that stopped without a word. */
export interface LiveView extends Omit<LiveStatus, "state"> {
  readonly state: LiveStatus["state"] | "lost";
}
