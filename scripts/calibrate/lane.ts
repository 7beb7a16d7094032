// One process's share of the calibration: lane.js DIRECTORY LANE LANES
import { note } from "../cli/terminal/output.js";
import { allCases } from "./plan.js";
import { readResult, writeResult } from "./results.js";
import { runCase } from "./run-case.js";

const [directory, lane, lanes] = process.argv.slice(2);
for (const item of allCases()) {
  if (item.market.seed % Number(lanes) !== Number(lane) || readResult(directory, item)) continue;
  const result = await runCase(item);
  await writeResult(directory, result);
  const outcome = `${result.promoted.length} promoted, recovery ${(100 * result.recovery).toFixed(0)}%`;
  note(`${item.arm} ${item.market.seed}: ${outcome}, in ${result.seconds.toFixed(0)} s`);
}
