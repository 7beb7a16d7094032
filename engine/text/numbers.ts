/** Rounded and grouped, as in `12,345`, whatever the machine's locale. */
export function formatWhole(value: number): string {
  // The first `toLocaleString` of a process takes 20 ms.
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** As in `1 file` or `1,200 files`. */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${formatWhole(count)} ${count === 1 ? noun : plural}`;
}
