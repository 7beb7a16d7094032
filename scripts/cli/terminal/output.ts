/** Replaces control characters, so that text from a model or a file cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\r\n/g, "\n").replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

/** A command's result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** 64-bit integers are written as strings, which no JSON reader rounds. */
export function printJson(value: unknown): void {
  const text = JSON.stringify(
    value,
    (_, item: unknown) => (typeof item === "bigint" ? String(item) : item),
    2,
  );
  process.stdout.write(`${text}\n`);
}

/** Progress and remarks, on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}

/** Aligned columns under a header row. A column that holds only figures is aligned to the right. */
export function formatTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => cell.replace(/\s+/g, " ")));
  const widths = header.map((_, column) =>
    lines.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  const numeric = header.map((_, column) => rows.every((row) => /^([-+−$]?[\d.,]+%?|-|)$/.test(row[column])));
  const align = (cell: string, column: number): string =>
    numeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return lines.map((row) => row.map(align).join("  ").trimEnd()).join("\n");
}
