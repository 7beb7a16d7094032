/**
 * Lines of a feature module. The recorder of the event table and the module of a find are both put
 * together from these, so what the scan scores is what the module computes.
 */
export interface Snippet {
  readonly params?: Readonly<Record<string, number>>;
  /** At the top of `create`. */
  readonly state?: readonly string[];
  /** In `onEvent`, for every event. */
  readonly watch?: readonly string[];
  /** In `onEvent`, for the events of the flow's own stream. `$size` stands for their size. */
  readonly own?: readonly string[];
  readonly onBook?: readonly string[];
}

/** The half-life, in seconds, over which a module learns what is usual. */
export const USUAL_S = 300;

/** The lines for one place. A snippet that several parts need is written once. */
export function linesOf(snippets: readonly Snippet[], place: Exclude<keyof Snippet, "params">): string[] {
  return [...new Set(snippets)].flatMap((snippet) => snippet[place] ?? []);
}

export function namesOf<Name extends string>(table: Readonly<Record<Name, unknown>>): Name[] {
  return Object.keys(table) as Name[];
}
