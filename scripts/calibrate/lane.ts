// One process's share of the calibration: lane.js DIRECTORY LANE LANES [ARM…]
import { note } from "../cli/terminal/output.js";
import { allCases, ARMS } from "./plan.js";
import { readResult, writeResult } from "./results.js";
import { runCase } from "./run-case.js";

const [directory, lane, lanes, ...only] = process.argv.slice(2);
for (const item of allCases(ARMS.filter(({ name }) => only.length === 0 || only.includes(name)))) {
  if (item.market.seed % Number(lanes) !== Number(lane) || readResult(directory, item)) continue;
  const result = await runCase(item);
  await writeResult(directory, result);
  const outcome = `${result.promoted.length} promoted, recovery ${(100 * result.recovery).toFixed(0)}%`;
  note(`${item.arm} ${item.market.seed}: ${outcome}, in ${result.seconds.toFixed(0)} s`);
}
