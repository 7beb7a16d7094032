import type { KernelMemory } from "../book/kernel.js";
import { kernelCode } from "../book/load-kernel.js";
import type { ReplayPlan } from "../guest/protocol.js";
import { Guest } from "./guest.js";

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
  memory: KernelMemory,
  memoryLimitMb: number,
  { prelude, tap }: { readonly prelude?: string; readonly tap?: unknown },
): GuestLease {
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
