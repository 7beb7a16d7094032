// The script that runs inside the isolate. The host calls these functions, and features can reach none.
import type { KernelCode, KernelMemory } from "../book/kernel.js";
import type { Advance, GuestBookReport, FilePlan, ReplayPlan } from "./protocol.js";
import { createGuestReplayer, type GuestReplayer } from "./replayer.js";

export { lockDown } from "./lockdown.js";
export { declarationOf } from "./modules.js";

let replayer: GuestReplayer;

export function start(plan: ReplayPlan, code: KernelCode, memory: KernelMemory): void {
  replayer = createGuestReplayer(plan, code, memory);
}

export function restart(file: FilePlan): void {
  replayer.restart(file);
}

export function advance(from: number, to: number, base: number): Advance {
  return replayer.advance(from, to, base);
}

export function finish(base: number, time?: bigint): Advance {
  return replayer.finish(base, time);
}

export function play(fromStart: boolean, hasEvents: boolean): boolean {
  return replayer.play(fromStart, hasEvents);
}

export function report(): GuestBookReport {
  return replayer.report();
}
