import type { KernelMemory } from "../book/kernel.js";
import { kernelCode } from "../book/load-kernel.js";
import { RUNNING_FEATURE } from "../guest/layout.js";
import { NO_FEATURE, type ReplayPlan } from "../guest/protocol.js";
import { Guest } from "./guest.js";
import type { SharedMemory } from "./shared-memory.js";

export const CHUNK_TIMEOUT_MS = 20_000;
export const MEMORY_LIMIT_MB = 1024;

export interface GuestLease {
  readonly guest: Guest;
  /** Only an isolate that is idle, and whose features behaved, is `reusable`. */
  end(reusable: boolean): void;
}

let kept: { readonly guest: Guest; readonly purpose: string; readonly memory: KernelMemory } | undefined;

/**
 * An isolate that is ready for a plan. Other features always get a fresh one. The last one is kept for
 * the same features' next file, since optimising their code costs more than replaying a short file.
 */
export function leaseGuest(
  plan: ReplayPlan,
  { whole: memory, cursor }: SharedMemory,
  {
    memoryLimitMb = MEMORY_LIMIT_MB,
    prelude,
    tap,
  }: { readonly memoryLimitMb?: number; readonly prelude?: string; readonly tap?: unknown },
): GuestLease {
  cursor[RUNNING_FEATURE] = NO_FEATURE;
  const purpose = JSON.stringify([plan, memoryLimitMb, prelude]);
  const warm = kept?.purpose === purpose && kept.memory === memory ? kept.guest : undefined;
  if (!warm) kept?.guest.dispose();
  kept = undefined;

  const guest = warm ?? new Guest(memoryLimitMb + Math.ceil(memory.buffer.byteLength / 2 ** 20), prelude);
  if (!warm) guest.callNow("start", plan, kernelCode(), memory);
  return {
    guest,
    end(reusable) {
      // A prelude's state would outlast the file, unless a tap has drained it.
      if (!reusable || (prelude !== undefined && !tap) || kept) guest.dispose();
      else kept = { guest, purpose, memory };
    },
  };
}
