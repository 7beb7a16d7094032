import { readFileSync } from "node:fs";
import type IsolatedVm from "isolated-vm-5";
import { ADD_ONS, requireAddOn } from "../../add-ons.js";
import { messageOf, WorkError } from "../../errors.js";
import type * as GuestApi from "../guest/main.js";
import { installedPath } from "../../installation.js";
import { cpuTimer } from "./cpu-timer.js";
import { Standby } from "./standby.js";

type Api = typeof GuestApi;

/** The isolate passed its time or its memory, and is gone. */
export class GuestHalted extends WorkError {
  readonly reason: "timeout" | "memory";

  constructor(reason: "timeout" | "memory") {
    super(`The sandbox ran out of ${reason === "timeout" ? "time" : "memory"}.`);
    this.reason = reason;
  }
}

let runtime: { readonly ivm: typeof IsolatedVm; readonly source: string } | undefined;
let compiledGuest: IsolatedVm.ExternalCopy<ArrayBuffer> | undefined;

function loadRuntime(): NonNullable<typeof runtime> {
  const ivm = requireAddOn(ADD_ONS.isolate) as typeof IsolatedVm;
  const bundle = readFileSync(installedPath("dist", "guest.js"), "utf8");
  return { ivm, source: `(() => {${bundle}\nguest.lockDown(guest.toolkit); return guest; })()` };
}

/**
 * A fresh, locked-down isolate that holds the guest script. Feature code runs only on the isolate's
 * own thread, so this thread stays free to read, to write and to notice a lost parent.
 */
export class Guest {
  readonly #ivm: typeof IsolatedVm;
  readonly #isolate: IsolatedVm.Isolate;
  readonly #context: IsolatedVm.Context;
  readonly #standby: Standby;
  readonly #api: IsolatedVm.Reference<Record<string, unknown>>;
  readonly #functions = new Map<keyof Api, IsolatedVm.Reference>();

  constructor(memoryLimitMb: number, prelude?: string) {
    const { ivm, source } = (runtime ??= loadRuntime());
    this.#ivm = ivm;
    this.#isolate = new ivm.Isolate({ memoryLimit: memoryLimitMb });
    const script: IsolatedVm.Script & IsolatedVm.CachedDataResult = this.#isolate.compileScriptSync(source, {
      filename: "guest.js",
      cachedData: compiledGuest,
      produceCachedData: compiledGuest === undefined,
    });
    compiledGuest ??= script.cachedData;
    this.#context = this.#isolate.createContextSync();
    this.#standby = new Standby(ivm, this.#context);
    if (prelude !== undefined) this.#context.evalSync(prelude);
    this.#api = script.runSync(this.#context, { reference: true }) as IsolatedVm.Reference<
      Record<string, unknown>
    >;
  }

  /** For calls that run no feature code. */
  callNow<Name extends "start" | "restart" | "report">(
    name: Name,
    ...values: Parameters<Api[Name]>
  ): ReturnType<Api[Name]> {
    this.#standby.end();
    const copies = values.map((value) => new this.#ivm.ExternalCopy(value).copyInto({ release: true }));
    return this.#functionOf(name).applySync(undefined, copies, { result: { copy: true } }) as ReturnType<
      Api[Name]
    >;
  }

  /** `timeoutMs` is CPU time. */
  async call<Name extends "advance" | "finish" | "play" | "declarationOf">(
    name: Name,
    values: Parameters<Api[Name]>,
    timeoutMs: number,
  ): Promise<ReturnType<Api[Name]>> {
    const answer = this.#functionOf(name).apply(undefined, values, { result: { copy: true } });
    this.#standby.renew();
    const timer = cpuTimer(timeoutMs);
    // Some built-in functions cannot be interrupted, so nobody waits for the isolate to stop.
    const overdue = timer.expired.then(() => Promise.reject(new GuestHalted("timeout")));
    try {
      return (await Promise.race([answer, overdue])) as ReturnType<Api[Name]>;
    } catch (error) {
      const exhausted = this.#isolate.isDisposed || /allocation failed/i.test(messageOf(error));
      this.dispose();
      throw exhausted ? new GuestHalted("memory") : error;
    } finally {
      timer.stop();
    }
  }

  /** No call may be running. */
  evaluate(expression: string, timeoutMs: number): unknown {
    this.#standby.end();
    return this.#context.evalSync(expression, { copy: true, timeout: timeoutMs });
  }

  dispose(): void {
    this.#standby.end();
    if (!this.#isolate.isDisposed) this.#isolate.dispose();
  }

  #functionOf(name: keyof Api): IsolatedVm.Reference {
    // Looking one up needs the isolate.
    if (!this.#functions.has(name)) this.#standby.end();
    const found = this.#functions.get(name) ?? this.#api.getSync(name, { reference: true, accessors: true });
    this.#functions.set(name, found);
    return found;
  }
}
