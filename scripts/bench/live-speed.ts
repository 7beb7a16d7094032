import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { CODES, F_LAST, RECORD_BYTES, TS_RECV } from "../../engine/data/records/record.js";
import { WorkError } from "../../engine/errors.js";
import { installedPath } from "../../engine/installation.js";
import { type Bench, type Figure, times } from "./measure.js";
import { totalResidentBytes } from "./whole-run.js";

const RECORDS_PER_MS = 10;
const WARM_UP_S = 20;
const MEASURED_S = 20;
/** Features get this long between two records, whatever the file had. */
const STEP_NS = 100_000n;
const START_NS = 1_700_000_000_000_000_000n;
const MB = 2 ** 20;

const quantile = (sorted: readonly number[], share: number): number =>
  sorted[Math.floor(share * (sorted.length - 1))];

async function liveCommand(folder: string, keys: object): Promise<string[]> {
  const path = join(folder, "live.yaml");
  await writeFile(path, JSON.stringify({ id: "bench", data_paths: ["."], target_s: [10], ...keys }));
  return [
    installedPath("dist/scripts/touchstone.js"),
    "live",
    path,
    "--workspace",
    join(folder, "workspace"),
  ];
}

/** A clock's row is due once an event has ended after its time: until then, another record could still count. */
function endOfNextEvent(records: Buffer, record: number): number {
  const last = records.length / RECORD_BYTES - 1;
  let next = Math.min(record + 1, last);
  while (next < last && (records[next * RECORD_BYTES + 4 * CODES] & F_LAST) === 0) next++;
  return next;
}

/** From writing the record that makes a row due until that row has been read from the command's output, in ms. */
async function delaysOf(folder: string, sample: string, records: Buffer, untimed: number): Promise<number[]> {
  const count = records.length / RECORD_BYTES;
  const command = await liveCommand(folder, { sample });
  const child = spawn(process.execPath, [...command, "--from", "-", "--format", "csv"], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  const closed = once(child, "close");
  const sentAt = new Float64Array(count);
  const delays: number[] = [];
  let latest = 0;
  let arrivedAt = 0;
  child.stdout.on("data", () => (arrivedAt = performance.now()));
  createInterface(child.stdout).on("line", (line) => {
    if (line.startsWith("ts_recv")) return;
    latest = Number((BigInt(line.slice(0, line.indexOf(","))) - START_NS) / STEP_NS);
    const due = sample === "event" ? latest : endOfNextEvent(records, latest);
    if (latest >= untimed) delays.push(arrivedAt - sentAt[due]);
  });

  // The first half of the warm-up goes at once, and its rows show that the command is ready.
  let sent = Math.floor(untimed / 2);
  child.stdin.write(records.subarray(0, sent * RECORD_BYTES));
  for (let seen = -1; child.exitCode === null && (latest === 0 || latest > seen); await sleep(1000))
    seen = latest;
  for (
    const [first, started] = [sent, performance.now()];
    sent < count && child.exitCode === null;
    await sleep(1)
  ) {
    const due = Math.min(count, first + Math.ceil((performance.now() - started) * RECORDS_PER_MS));
    sentAt.fill(performance.now(), sent, due);
    child.stdin.write(records.subarray(sent * RECORD_BYTES, (sent = due) * RECORD_BYTES));
  }
  child.stdin.end();
  await closed;
  if (child.exitCode !== 0 || delays.length === 0)
    throw new WorkError("`touchstone live` gave no rows to time.");
  return delays.sort((a, b) => a - b);
}

export async function liveLatency({ workload, folder, scale }: Bench): Promise<Figure[]> {
  const [untimed, timed] = [WARM_UP_S, MEASURED_S * scale].map((seconds) =>
    Math.ceil(seconds * 1000 * RECORDS_PER_MS),
  );
  const path = join(folder, "live.records");
  await workload.write(path, workload.repeatsFor(untimed + timed));
  const records = (await readFile(path)).subarray(0, (untimed + timed) * RECORD_BYTES);
  await rm(path);
  for (let at = 0; at < untimed + timed; at++)
    records.writeBigUInt64LE(START_NS + BigInt(at) * STEP_NS, at * RECORD_BYTES + 4 * TS_RECV);

  const figures: Figure[] = [];
  for (const sample of ["event", "10ms"]) {
    const delays = await delaysOf(folder, sample, records, untimed);
    const [middle, p99, worst] = [0.5, 0.99, 1].map((share) => quantile(delays, share));
    figures.push({
      measure: `Live, record to row at 10,000 records/s, 99th percentile, sample: ${sample}`,
      result: `${p99.toFixed(2)} ms`,
      bound: { text: "< 1 ms", met: p99 < 1 },
      detail: `Median ${middle.toFixed(2)} ms, worst ${worst.toFixed(1)} ms, of ${delays.length} rows`,
    });
  }
  return figures;
}

export async function liveMemory({ workload, folder, scale }: Bench): Promise<Figure[]> {
  const file = join(folder, "live.dbn.zst");
  await workload.write(file, workload.repeatsFor(50e6 * scale));
  const features = ["depth_imbalance", "order_flow_imbalance", "spread", "trade_pressure"];
  const flags = ["--from", file, "--speed", "max", "--record", join(folder, "tape")];
  const run = execa(
    process.execPath,
    [...(await liveCommand(folder, { sample: "1s", features })), ...flags],
    { stdout: "ignore" },
  );
  const sizes: number[] = [];
  const timer = setInterval(() => sizes.push(totalResidentBytes(run.pid ?? 0)), 100);
  await run.finally(() => clearInterval(timer));
  for (const path of [file, join(folder, "tape")]) await rm(path, { recursive: true });
  const fifth = Math.ceil(sizes.length / 5);
  const [early, late] = [sizes.slice(fifth, 2 * fifth), sizes.slice(-fifth)].map((part) => Math.max(...part));
  return [
    {
      measure: "Live, peak memory over 50M records, last fifth against second",
      result: times(late / early),
      bound: { text: "≤ 1.25×", met: late <= 1.25 * early },
      detail: `${Math.round(late / MB)} MB against ${Math.round(early / MB)} MB`,
    },
  ];
}
