import { expect, it } from "vitest";
import { runView } from "../../review/views/run.js";
import { lab, noise, scripted } from "../agent/lab.js";

it("gives each trial the screen that it met, which rises after 50 candidates", async () => {
  const { run, workspace } = lab({ trials: 100, repairs: 0, max_failures: 100 });
  const empty = Array(98).fill({ source: "", problem: "None." });
  await run(scripted([noise(1), ...empty, noise(2)]));
  const { trials } = runView(workspace);
  expect(trials[0].screen).toBe(3);
  // The normal's tail beyond 3 is 0.00135, and half of that lies beyond 3.205.
  expect(trials[99]).toMatchObject({ outcome: "weak", screen: expect.closeTo(3.205, 2) });
});
