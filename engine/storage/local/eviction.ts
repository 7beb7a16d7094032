import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

/** A draft that has not grown for this long was left by a worker that was killed. */
const STALE_DRAFT_MS = 3_600_000;
/** The share of the cap that a worker may store between two looks at the folder. */
const SLACK = 1 / 16;

const storedSinceTrim = new Map<string, number>();

/** Keeps a folder under its cap, by removing the entries that have gone unused longest. */
export function noteStored(directory: string, bytes: number, maxBytes: number): void {
  if (bytes === 0) return;
  const stored = (storedSinceTrim.get(directory) ?? Infinity) + bytes;
  const due = stored > maxBytes * SLACK;
  storedSinceTrim.set(directory, due ? 0 : stored);
  try {
    if (due) trim(directory, maxBytes * (1 - SLACK));
  } catch {
    // The folder may be deleted at any time.
  }
}

function trim(directory: string, maxBytes: number): void {
  const files = readdirSync(directory).flatMap((name) => {
    const stats = statSync(join(directory, name), { throwIfNoEntry: false });
    return stats ? [{ name, bytes: stats.size, usedAt: stats.mtimeMs }] : [];
  });
  let total = 0;
  for (const { name, bytes, usedAt } of files.sort((a, b) => b.usedAt - a.usedAt)) {
    const spare = name.startsWith(".") ? Date.now() - usedAt > STALE_DRAFT_MS : (total += bytes) > maxBytes;
    if (spare) rmSync(join(directory, name), { force: true });
  }
}
