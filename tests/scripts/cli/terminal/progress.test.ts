import { PassThrough } from "node:stream";
import { afterEach, expect, it, vi } from "vitest";
import { formatCount, formatSeconds } from "../../../../scripts/cli/terminal/format.js";
import { Progress } from "../../../../scripts/cli/terminal/progress.js";

afterEach(() => vi.unstubAllEnvs());

function display(isTTY: boolean) {
  vi.stubEnv("TERM", "xterm");
  const stream = Object.assign(new PassThrough(), { isTTY, columns: 100 });
  const clock = { ms: 0 };
  const progress = new Progress({ label: "Replaying", unit: "records", stream, now: () => clock.ms });
  return { progress, clock, written: () => String(stream.read() ?? "") };
}

it("prints a plain line every five seconds where there is no terminal", () => {
  const { progress, clock, written } = display(false);
  for (clock.ms = 1000; clock.ms < 10_000; clock.ms += 1000)
    progress.update({ fraction: clock.ms / 20_000, count: clock.ms * 2000 });
  progress.stop();
  expect(written()).toBe("Replaying: 25%, 2M records/s, 15s left\n");
});

it("draws a bar on a terminal, keeps logged lines above it, and wipes it at the end", () => {
  const { progress, clock, written } = display(true);
  clock.ms = 90_000;
  progress.update({ fraction: 0.5, count: 9000, detail: "1/2 files" });
  expect(written()).toContain(
    `${"█".repeat(10)}${"░".repeat(10)} 50%, 100 records/s, 1m 30s left, 1/2 files`,
  );
  progress.log("kept");
  expect(written()).toMatch(/kept\n.*50%/);
  progress.stop();
  expect(written().endsWith("\u001b[2K")).toBe(true);
});

it("rounds counts and times without showing 1000k or 60s", () => {
  expect([0, 12.34, 999_900, 12_345_678].map(formatCount)).toEqual(["0", "12.3", "1M", "12.3M"]);
  expect([59.5, 185, 7800].map(formatSeconds)).toEqual(["1m 00s", "3m 05s", "2h 10m"]);
});
