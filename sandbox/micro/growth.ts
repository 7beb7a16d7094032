import { HOOKS, type MonitorReading } from "./monitor.js";
import type { StateSizes } from "./weigh-state.js";

/** What the monitor showed at a checkpoint of the random stream. */
export interface Sample {
  /** Of the random stream so far, in records. */
  readonly length: number;
  readonly reading: MonitorReading;
  readonly stateSizes: StateSizes;
}

export interface Growth {
  /** A hook, or a path into the state. */
  readonly name: string;
  readonly line: number;
  /** Earlier in the stream, and at its end. */
  readonly from: number;
  readonly to: number;
}

/** The samples up to this share of the stream. */
function upTo(samples: readonly Sample[], share: number): Sample[] {
  const end = samples[samples.length - 1].length * share;
  return samples.filter(({ length }) => length <= end);
}

/**
 * The parts of the state that ended above all their sizes in the first 3/8 of the stream, and in its
 * last quarter never fell back to those of the first. A window that has filled does neither. Half
 * would be too much: a buffer that doubles when full might just not have done so since.
 */
export function growingState(samples: readonly Sample[]): Growth[] {
  const last = samples.at(-1);
  if (!last) return [];
  const slack = 16 + last.length / 2048;
  const late = samples.slice(upTo(samples, 0.75).length - 1);
  return Object.entries(last.stateSizes).flatMap(([name, { entries, line }]) => {
    const sizes = (part: readonly Sample[]): number[] =>
      part.map(({ stateSizes }) => stateSizes[name]?.entries ?? 0);
    const from = Math.max(0, ...sizes(upTo(samples, 3 / 8)));
    const stayedUp = Math.min(...sizes(late)) > Math.max(0, ...sizes(upTo(samples, 0.25))) + slack;
    return stayedUp && entries > from + slack ? [{ name, line, from, to: entries }] : [];
  });
}

/** The hooks whose calls took clearly more steps in the second half of the stream. Steady growth triples them. */
export function growingWork(samples: readonly Sample[]): Growth[] {
  if (samples.length < 3) return [];
  const [start, middle, end] = [
    samples[0],
    upTo(samples, 0.5).at(-1) ?? samples[0],
    samples[samples.length - 1],
  ];
  return HOOKS.flatMap((name, hook) => {
    const perCall = ({ reading: a }: Sample, { reading: b }: Sample): number =>
      Math.round((b.steps[hook] - a.steps[hook]) / (b.calls[hook] - a.calls[hook]));
    const [from, to] = [perCall(start, middle), perCall(middle, end)];
    return to > 1.3 * from + 4 ? [{ name, line: end.reading.busiestLine, from, to }] : [];
  });
}
