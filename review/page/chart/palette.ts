const NAMES = [
  "panel",
  "rule",
  "grid",
  "text",
  "muted",
  "faint",
  "train",
  "validation",
  "test",
  "up",
  "down",
] as const;

export type Palette = Record<(typeof NAMES)[number], string>;

/** The theme's colours as `rgb(…)`, since a canvas knows no CSS variables. */
export function readPalette(): Palette {
  const swatch = document.body.appendChild(document.createElement("i"));
  const colours = NAMES.map((name) => {
    swatch.style.color = `var(--${name})`;
    return [name, getComputedStyle(swatch).color];
  });
  swatch.remove();
  return Object.fromEntries(colours) as Palette;
}

export const faded = (colour: string, opacity: number): string =>
  colour.replace("rgb(", "rgba(").replace(")", `, ${opacity})`);
