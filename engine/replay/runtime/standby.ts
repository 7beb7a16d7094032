import type IsolatedVm from "isolated-vm-5";

/** Then the isolate is let go, so that nothing waits on it for good. */
const MAX_WAIT_MS = 1000;
const WAITER = `const { wait } = Atomics; return (turn) => { wait($0, 0, turn, ${MAX_WAIT_MS}); };`;

/**
 * Keeps an isolate's thread inside it between two calls. V8 optimises in the background, and announces the result by an
 * interrupt, which is lost if no thread is inside. The function would then stay unoptimised, often for the whole file.
 */
export class Standby {
  readonly #turn = new Int32Array(new SharedArrayBuffer(4));
  readonly #wait: IsolatedVm.Reference;

  /** Before the lockdown, which removes `Atomics`. */
  constructor(ivm: typeof IsolatedVm, context: IsolatedVm.Context) {
    const turn = new ivm.ExternalCopy(this.#turn).copyInto({ release: true });
    this.#wait = context.evalClosureSync(WAITER, [turn], { result: { reference: true } });
  }

  /** Lets a call that has just been queued begin, and has the thread wait after it. */
  renew(): void {
    this.end();
    this.#wait.applyIgnored(undefined, [this.#turn[0]]);
  }

  end(): void {
    Atomics.add(this.#turn, 0, 1);
    Atomics.notify(this.#turn, 0);
  }
}
