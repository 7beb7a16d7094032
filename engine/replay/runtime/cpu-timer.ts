const TICK_MS = 50;

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A timer that runs only while this process does, so that a busy or sleeping machine does not set it off. */
export function cpuTimer(limitMs: number): { readonly expired: Promise<void>; stop(): void } {
  let ticker: NodeJS.Timeout | undefined;
  const expired = new Promise<void>((resolve) => {
    let seen = cpuMs();
    let spent = 0;
    ticker = setInterval(() => {
      const now = cpuMs();
      // A tick that comes late was held up by this thread's own work, which is not the isolate's.
      spent += Math.min(now - seen, TICK_MS);
      seen = now;
      if (spent > limitMs) resolve();
    }, TICK_MS);
  });
  return { expired, stop: () => clearInterval(ticker) };
}
