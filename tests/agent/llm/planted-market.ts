import { join } from "node:path";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";

/** Computes the signal that `plantedWorkspace` plants. */
export const PLANTED = `import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "deep_blocks",
  hypothesis: "Large orders placed deep in the book push the mid away from their side.",
  create() {
    const net = new DecayedSum(8);
    return {
      onEvent(event) {
        if (event.action === "add" && event.level >= 3 && event.size >= 8) net.update(event.time, event.sign);
      },
      value: (book) => net.at(book.time),
    };
  },
});
`;

export const BROKEN = PLANTED.replace("event.size", "event.quantity");

export const MARKET = {
  seed: 1,
  days: 5,
  durationS: 1800,
  eventRate: 10,
  signal: "deep_adds",
  strength: 0.4,
} as const;

/** A workspace with five synthetic days and `experiment.yaml`: three to train on, one to validate, one sealed. */
export async function plantedWorkspace(research: object = {}) {
  const experiment = {
    id: "planted",
    data_paths: ["data"],
    target_s: [10],
    splits: { train: 0.6, validation: 0.2, test: 0.2 },
    features: [{ id: "depth_imbalance" }],
    research: { open_with_scan: false, ...research },
  };
  const cwd = scratchFolder({ "experiment.yaml": JSON.stringify(experiment) });
  const { files } = await writeMarket({ ...MARKET, directory: join(cwd, "data") });
  return { cwd, files };
}
