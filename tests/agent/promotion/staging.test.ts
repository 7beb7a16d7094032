import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { stage } from "../../../agent/promotion/staging.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { scratchFolder } from "../../support/folders.js";

it("stages a candidate over none of a person's files, however often", async () => {
  const workspace = workspaceAt(
    scratchFolder({ "staging/trial_5.ts": "mine", "staging/trial_5_edited.ts": "older" }),
  );
  await stage(workspace, 5, "candidate");
  await stage(workspace, 5, "candidate");
  const files = readdirSync(workspace.staging).map((name) => [
    name,
    readFileSync(join(workspace.staging, name), "utf8"),
  ]);
  expect(Object.fromEntries(files)).toEqual({
    "trial_5.ts": "candidate",
    "trial_5_edited.ts": "older",
    "trial_5_edited_2.ts": "mine",
  });
});
