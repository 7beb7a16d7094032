import { readFileSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { installedPath } from "../../engine/installation.js";
import { residentBytes } from "../../engine/jobs/resident-memory.js";
import { type Bench, type Figure, mediansOf, millions, seconds, secondsFor, times } from "./measure.js";

const FEATURES = ["depth_imbalance", "order_flow_imbalance", "spread", "trade_pressure"];
const MB = 2 ** 20;

interface Run {
  readonly files: readonly string[];
  readonly sample: string;
  readonly flags?: readonly string[];
  readonly onStart?: (pid: number) => void;
}

/** Times the whole command in a new workspace, so the column cache is on, and cold. */
async function timeRun(folder: string, { files, sample, flags = [], onStart }: Run): Promise<number> {
  const workspace = join(folder, "workspace");
  const path = join(folder, "run.yaml");
  const features = FEATURES.map((id) => ({ id }));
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
    const run = execa(process.execPath, command);
    onStart?.(run.pid ?? 0);
    return run;
  });
  await rm(workspace, { recursive: true });
  return time;
}

export async function wholeRun({ workload, folder, rounds, scale }: Bench): Promise<Figure[]> {
  const repeats = workload.repeatsFor(20e6 * scale);
  const file = join(folder, "whole.dbn.zst");
  await workload.write(file, repeats);
  const [run, zstd] = await mediansOf(rounds, [
    () => timeRun(folder, { files: [file], sample: "1s" }),
    () => secondsFor(() => execa("zstd", ["-dc", file], { stdout: "ignore" })),
  ]);
  await rm(file);
  const detail = `${seconds(run)}, or ${millions(workload.recordsIn(repeats) / run)} records/s; zstd ${seconds(zstd)}`;
  const bound = { text: "≤ 2×", met: run <= 2 * zstd };
  return [{ measure: "Whole run against zstd -dc, 20M records", result: times(run / zstd), bound, detail }];
}

export async function twoWorkers({ workload, folder, rounds, scale }: Bench): Promise<Figure[]> {
  const repeats = workload.repeatsFor(10e6 * scale);
  const files = Array.from({ length: 8 }, (_, index) => join(folder, `part-${index}.dbn`));
  for (const [index, file] of files.entries()) await workload.write(file, repeats, index * repeats);
  const runs = [[], ["--pin"]].flatMap((pin) =>
    ["1", "2"].map(
      (workers) => () => timeRun(folder, { files, sample: "1s", flags: ["--workers", workers, ...pin] }),
    ),
  );
  const [one, two, onePinned, twoPinned] = await mediansOf(Math.min(rounds, 3), runs);
  for (const file of files) await rm(file);
  const figure = (how: string, alone: number, paired: number): Figure => ({
    measure: `Two workers against one, ${how}`,
    result: times(alone / paired),
    bound: { text: "≥ 1.6×", met: alone >= 1.6 * paired },
    detail: `${seconds(paired)} against ${seconds(alone)}`,
  });
  return [figure("a core each (--pin)", onePinned, twoPinned), figure("not pinned", one, two)];
}

export function childrenOf(pid: number): number[] {
  try {
    return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);
  } catch {
    return [];
  }
}

/** The most that the command and its workers held at once. Pages that they share count for each. */
async function peakBytes(folder: string, file: string, sample: string): Promise<number> {
  let peak = 0;
  let timer: NodeJS.Timeout | undefined;
  async function look(pid: number): Promise<void> {
    const sizes = await Promise.all([pid, ...childrenOf(pid)].map(residentBytes));
    peak = Math.max(
      peak,
      sizes.reduce((sum, size) => sum + size),
    );
  }
  const onStart = (pid: number): void => void (timer = setInterval(() => void look(pid), 20));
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
