/** A fence longer than any in the code, so that a candidate cannot end its own block. */
export function codeBlock(code: string): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}ts\n${code.trimEnd()}\n${fence}`;
}

/** Never cuts inside a surrogate pair: endpoints refuse the JSON of half a character. */
export function clip(text: string, maxChars: number): string {
  if (text.length <= maxChars) return text;
  return `${text.slice(0, Math.max(0, maxChars - 1)).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Text from a model or a person, kept to one line so that it cannot pose as a section. */
export function oneLine(text: string, maxChars: number): string {
  return clip(text.replace(/\s+/g, " ").trim(), maxChars);
}

/** A heading and as many of the items as fit, earlier ones first. Empty if none does. */
export function section(heading: string, items: readonly string[], maxChars: number): string {
  const head = `## ${heading}\n\n`;
  let body = "";
  for (const item of items) {
    if (head.length + body.length + item.length + 2 <= maxChars) body += `${item}\n`;
  }
  return body === "" ? "" : `${head}${body}\n`;
}

/** Three significant digits. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(3)));
}

/** A dash stands for a figure that the data cannot give. */
export function withDecimals(value: number | null | undefined, digits: number): string {
  return typeof value === "number" && Number.isFinite(value) ? value.toFixed(digits) : "-";
}

/** Columns parted by bars, without the padding that a model would pay for. The first row is the heading. */
export function table(rows: readonly (readonly string[])[]): string {
  return rows.map((row) => row.join(" | ")).join("\n");
}
