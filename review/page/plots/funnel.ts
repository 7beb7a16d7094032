import type { RunTrial } from "../../views/run.js";

type Trial = Pick<RunTrial, "status" | "train" | "screen">;

const NOT_PASSED: readonly Trial["status"][] = ["finalist", "superseded", "untested", "failed_validation"];

/** How many trials reached each stage. */
export function funnelOf(trials: readonly Trial[]): [stage: string, count: number][] {
  const stages: readonly (readonly [string, (trial: Trial) => boolean])[] = [
    ["Proposed", () => true],
    ["Accepted", ({ status }) => status !== "rejected"],
    ["Not a copy", ({ status }) => status !== "copy"],
    // An untested trial may have lacked the data for the screen itself.
    [
      "Passed the screen",
      ({ status, train, screen }) =>
        status === "untested" ? !!train && train.score >= screen : status !== "weak",
    ],
    ["Passed validation", ({ status }) => !NOT_PASSED.includes(status)],
    ["Promoted", ({ status }) => status === "promoted"],
  ];
  let left = trials;
  return stages.map(([stage, reaches]) => [stage, (left = left.filter(reaches)).length]);
}
