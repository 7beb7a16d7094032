import type { Feature, FeatureDefinition } from "../../engine/feature/define-feature.js";

/** The global through which instrumented code reaches the monitor. */
export const MONITOR = "__touchstoneMonitor";
/** A method, added to a class, that shows its `#private` fields. */
export const FIELDS_METHOD = "__touchstoneFields";

export const HOOKS = ["onEvent", "onBook", "value"] as const;

/** A step is a turn of a loop or a call of a function. */
export const STEP_LIMITS = {
  oneCall: 20_000_000,
  /** Over all calls of hooks, with twice `oneCall` to spare. */
  meanCall: 25_000,
  total: 300_000_000,
};

/** Totals since the replay began. */
export interface MonitorReading {
  /** Both in the order of `HOOKS`. */
  readonly calls: readonly number[];
  readonly steps: readonly number[];
  readonly busiestLine: number;
  /** How many results of `value` were finite. */
  readonly values: number;
  /** The extremes of those since the last reading. */
  readonly low: number;
  readonly high: number;
  /** Which limit on steps was passed, and on which line. */
  readonly stop?: { readonly limit: keyof typeof STEP_LIMITS; readonly line: number };
}

/** One of the variables that make up the feature's state, or the object that `create` returned. */
export interface Root {
  readonly name: string;
  readonly line: number;
  readonly get: () => unknown;
}

export interface Monitor {
  /** Each step takes one from its only cell, and calls `refuel` if that leaves less than none. */
  readonly fuel: Int32Array;
  creating: boolean;
  roots: Root[];
  refuel(line: number): void;
  /** Charges for a built-in function that goes over `scanned`, and returns that. */
  scan<T>(line: number, stepsPerEntry: number, scanned: T): T;
  keep(line: number, name: string, get: () => unknown): void;
  watch(line: number, definition: FeatureDefinition): FeatureDefinition;
  read(): MonitorReading;
}

/**
 * Counts a candidate's work, so that no verdict depends on a clock. This function's text is run in
 * the isolate, so it can use nothing else of this module.
 */
export function createMonitor(hooks: typeof HOOKS, limits: typeof STEP_LIMITS): Monitor {
  // A prime, so that the lines on which the fuel runs out are a fair sample of a loop's.
  const TANK = 1021;
  const fuel = new Int32Array(1);
  const calls = new Float64Array(hooks.length);
  const steps = new Float64Array(hooks.length);
  const byLine = new Map<number, number>();
  const counts = { granted: 0, callStart: 0, values: 0, low: Infinity, high: -Infinity };
  let stop: MonitorReading["stop"];

  const taken = (): number => counts.granted - fuel[0];

  function passedLimit(): keyof typeof limits | undefined {
    if (taken() - counts.callStart > limits.oneCall) return "oneCall";
    if (taken() > 2 * limits.oneCall + limits.meanCall * (calls[0] + calls[1] + calls[2])) return "meanCall";
    return taken() > limits.total ? "total" : undefined;
  }

  function refuel(line: number): void {
    const limit = passedLimit();
    if (limit) stop ??= { limit, line };
    // The tank stays empty, so a candidate that catches this meets it again at its next step.
    if (stop) throw new RangeError("The feature took too many steps.");
    byLine.set(line, (byLine.get(line) ?? 0) + TANK - fuel[0]);
    counts.granted += TANK - fuel[0];
    fuel[0] = TANK;
  }

  /** What is not a function is left for the runtime to refuse. */
  function counted(feature: object, name: string, index: number): unknown {
    const hook = (feature as Record<string, unknown>)[name];
    if (typeof hook !== "function") return hook;
    const bound = hook.bind(feature) as (view: unknown) => unknown;
    return (view: unknown) => {
      counts.callStart = taken();
      const result = bound(view);
      calls[index]++;
      steps[index] += taken() - counts.callStart;
      if (name === "value" && typeof result === "number" && Number.isFinite(result)) {
        counts.values++;
        counts.low = Math.min(counts.low, result);
        counts.high = Math.max(counts.high, result);
      }
      return result;
    };
  }

  const monitor: Monitor = {
    fuel,
    creating: false,
    roots: [],
    refuel,
    scan(line, stepsPerEntry, scanned) {
      const { length, size } = (scanned ?? {}) as { length?: unknown; size?: unknown };
      const isList = Array.isArray(scanned) || ArrayBuffer.isView(scanned) || typeof scanned === "string";
      const entries = isList ? length : scanned instanceof Map || scanned instanceof Set ? size : 0;
      fuel[0] -= Math.min(Math.floor(Number(entries ?? 0) * stepsPerEntry), limits.total);
      if (fuel[0] < 0) refuel(line);
      return scanned;
    },
    keep: (line, name, get) => void monitor.roots.push({ name, line, get }),
    watch: (line, definition) => ({
      ...definition,
      create(params, inputs) {
        counts.callStart = taken();
        monitor.roots = [];
        monitor.creating = true;
        const feature = definition.create(params, inputs);
        monitor.creating = false;
        if (typeof feature !== "object" || feature === null) return feature;
        monitor.keep(line, "this", () => feature);
        const entries = hooks.map((name, index) => [name, counted(feature, name, index)]);
        return Object.fromEntries(entries) as Feature;
      },
    }),
    read() {
      const { values, low, high } = counts;
      Object.assign(counts, { low: Infinity, high: -Infinity });
      const busiestLine = [...byLine].sort((a, b) => b[1] - a[1]).at(0)?.[0] ?? 1;
      return { calls: [...calls], steps: [...steps], busiestLine, values, low, high, stop };
    },
  };
  return monitor;
}
