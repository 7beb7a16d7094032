import { readFileSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { installedPath } from "../../engine/installation.js";
import { residentBytes } from "../../engine/jobs/resident-memory.js";
import { type Bench, type Figure, mediansOf, seconds, secondsFor, times } from "./measure.js";

const FEATURES = ["depth_imbalance", "order_flow_imbalance", "spread", "trade_pressure"];
const MB = 2 ** 20;

interface Run {
  readonly files: readonly string[];
  readonly sample: string;
  /** Leaves `features` out of the experiment, which then has them all. */
  readonly wholeLibrary?: boolean;
  readonly flags?: readonly string[];
  readonly onStart?: (pid: number) => void;
}

/** Times the whole command in a new workspace, so the column cache is on, and cold. */
async function timeRun(folder: string, run: Run): Promise<number> {
  const { files, sample, wholeLibrary, flags = [], onStart } = run;
  const workspace = join(folder, "workspace");
  const path = join(folder, "run.yaml");
  const features = wholeLibrary ? undefined : FEATURES.map((id) => ({ id }));
  await writeFile(path, JSON.stringify({ id: "bench", data_paths: files, target_s: [10], sample, features }));
  const time = await secondsFor(() => {
    const command = [
      installedPath("dist/scripts/touchstone.js"),
      "run",
      path,
      "--workspace",
      workspace,
      ...flags,
    ];
    const child = execa(process.execPath, command);
    onStart?.(child.pid ?? 0);
    return child;
  });
  await rm(workspace, { recursive: true });
  return time;
}

export async function wholeRun({ workload, folder, rounds, scale }: Bench): Promise<Figure[]> {
  const file = join(folder, "whole.dbn.zst");
  const run = (wholeLibrary: boolean) => () => timeRun(folder, { files: [file], sample: "1s", wholeLibrary });
  const unpack = (): Promise<number> => secondsFor(() => execa("zstd", ["-dc", file], { stdout: "ignore" }));
  const figure = (what: string, ours: number, zstd: number, limit: number): Figure => ({
    measure: `First run against zstd -dc, ${what}`,
    result: times(ours / zstd),
    bound: { text: `≤ ${limit}×`, met: ours <= limit * zstd },
    detail: `${seconds(ours)} against ${seconds(zstd)}`,
  });

  await workload.writeBusyDay(file, workload.repeatsFor(10e6 * scale), 0);
  const [library, four, busyZstd] = await mediansOf(rounds, [run(true), run(false), unpack]);
  await workload.write(file, workload.repeatsFor(20e6 * scale));
  const [repeated, zstd] = await mediansOf(rounds, [run(false), unpack]);
  await rm(file);
  return [
    figure("busy day, all built-in features", library, busyZstd, 5),
    figure("busy day, 4 features", four, busyZstd, 1.8),
    figure("20M records, 4 features", repeated, zstd, 2),
  ];
}

export async function twoWorkers({ workload, folder, scale }: Bench): Promise<Figure[]> {
  const repeats = workload.repeatsFor(10e6 * scale);
  const files = Array.from({ length: 8 }, (_, index) => join(folder, `part-${index}.dbn`));
  for (const [index, file] of files.entries()) await workload.write(file, repeats, index * repeats);
  const runs = [[], ["--pin"]].flatMap((pin) =>
    ["1", "2"].map(
      (workers) => () => timeRun(folder, { files, sample: "1s", flags: ["--workers", workers, ...pin] }),
    ),
  );
  // Each is long enough to even out the machine's slow spells.
  const [one, two, onePinned, twoPinned] = await mediansOf(1, runs);
  for (const file of files) await rm(file);
  const figure = (how: string, alone: number, paired: number): Figure => ({
    measure: `Two workers against one, ${how}`,
    result: times(alone / paired),
    bound: { text: "≥ 1.6×", met: alone >= 1.6 * paired },
    detail: `${seconds(paired)} against ${seconds(alone)}`,
  });
  return [figure("a core each (--pin)", onePinned, twoPinned), figure("not pinned", one, two)];
}

function childrenOf(pid: number): number[] {
  try {
    return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);
  } catch {
    return [];
  }
}

/** What a command and its workers hold. Pages that they share count for each. */
export function totalResidentBytes(pid: number): number {
  return [pid, ...childrenOf(pid)].reduce((sum, each) => sum + residentBytes(each), 0);
}

async function peakBytes(folder: string, file: string, sample: string): Promise<number> {
  let peak = 0;
  let timer: NodeJS.Timeout | undefined;
  const onStart = (pid: number): void =>
    void (timer = setInterval(() => (peak = Math.max(peak, totalResidentBytes(pid))), 20));
  await timeRun(folder, { files: [file], sample, onStart }).finally(() => clearInterval(timer));
  return peak;
}

export async function peakMemory({ workload, folder, scale }: Bench): Promise<Figure[]> {
  const [short, long] = [join(folder, "short.dbn.zst"), join(folder, "long.dbn.zst")];
  await workload.write(short, workload.repeatsFor(10e6 * scale));
  await workload.write(long, workload.repeatsFor(100e6 * scale));
  const figures: Figure[] = [];
  for (const sample of ["1s", "event"]) {
    const [small, large] = [await peakBytes(folder, short, sample), await peakBytes(folder, long, sample)];
    figures.push({
      measure: `Peak memory, 100M against 10M records, sample: ${sample}`,
      result: times(large / small),
      bound: { text: "≤ 1.25×, < 1 GB", met: large <= 1.25 * small && large < 1e9 },
      detail: `${Math.round(large / MB)} MB against ${Math.round(small / MB)} MB`,
    });
  }
  for (const file of [short, long]) await rm(file);
  return figures;
}
