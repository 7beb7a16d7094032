import { existsSync, readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";

export const MEMORY_POLL_MS = 25;

/** Whether `residentBytes` works here. Where it does not, a worker is asked to `reportResidentBytes`. */
export const hasProcFiles = (): boolean => process.platform === "linux" && existsSync("/proc/self/status");

/** Another process's resident bytes, from `/proc`; 0 if it has gone. */
export function residentBytes(pid: number): number {
  try {
    // No disk is behind this file, so a read in the background would only cost more.
    return Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) * 1024;
  } catch {
    return 0;
  }
}

const REPORTER = `
  const { writeSync } = require("node:fs");
  setInterval(() => {
    try {
      writeSync(1, process.memoryUsage.rss() + "\\n");
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }, ${MEMORY_POLL_MS});`;

/**
 * Prints this process's resident bytes again and again, a line each. It does so from a thread of its own,
 * which no job can block. If that thread fails the process ends, rather than run without a cap.
 */
export function reportResidentBytes(): void {
  new Worker(REPORTER, { eval: true, execArgv: [] }).unref();
}
