import { readFileSync } from "node:fs";
import { installedPath } from "../../installation.js";
import {
  instantiate,
  type Kernel,
  type KernelCode,
  type KernelMemory,
  Memory,
  Module,
  MAX_PAGES,
  PAGE_BYTES,
} from "./kernel.js";
import { RESERVED_BYTES } from "./layout.js";

let code: KernelCode | undefined;

/** Compiled once in a process, for all its isolates. */
export function kernelCode(): KernelCode {
  return (code ??= new Module(readFileSync(installedPath("dist", "kernel.wasm"))));
}

export function createKernelMemory(bytes: number): KernelMemory {
  return new Memory({ initial: Math.ceil(bytes / PAGE_BYTES), maximum: MAX_PAGES, shared: true });
}

/** For books outside an isolate. Each kernel reserves gigabytes of addresses, so many books should share one. */
export function openKernel(): Kernel {
  const kernel = instantiate(kernelCode(), createKernelMemory(RESERVED_BYTES));
  kernel.exports.startHeap(RESERVED_BYTES);
  return kernel;
}
