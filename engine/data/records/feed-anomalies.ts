/** What the readers of exchange feeds count, written as in `anomalies.ts`. */
export const FEED_MEANINGS: Readonly<Record<string, string>> = {};
