import { setTimeout } from "node:timers/promises";
import { expect, it } from "vitest";
import { cpuTimer } from "../../../../engine/replay/runtime/cpu-timer.js";

it("expires with work, and not with waiting", async () => {
  const timer = cpuTimer(400);
  let expired = false;
  void timer.expired.then(() => (expired = true));
  await setTimeout(800);
  expect(expired).toBe(false);
  while (!expired) {
    for (const until = performance.now() + 20; performance.now() < until;);
    await setTimeout(0);
  }
  timer.stop();
});
