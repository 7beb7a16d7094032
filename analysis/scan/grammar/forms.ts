import { NEAR_DEPTH } from "./states.js";

/** How a flow's decayed sum is put to scale. `flowColumn` computes the same from the event table. */
export interface Form {
  readonly words?: string;
  /** A second decayed sum: its name, its half-life over the flow's, and what it makes of an amount. */
  readonly second?: {
    readonly name: string;
    readonly halfLives: number;
    readonly code: string;
    of(amount: number): number;
  };
  readonly code: string;
  apply(flow: number, second: number, depth: number): number;
}

const forms = {
  sum: { code: "flow.at(book.time)", apply: (flow) => flow },
  share: {
    words: "as a share of their total",
    second: { name: "total", halfLives: 1, code: "Math.abs(amount)", of: Math.abs },
    code: "ratio(flow.at(book.time), total.at(book.time))",
    apply: (flow, total) => flow / total,
  },
  score: {
    words: "scaled by their noise",
    second: { name: "squares", halfLives: 4, code: "amount ** 2", of: (amount) => amount ** 2 },
    code: "ratio(flow.at(book.time), Math.sqrt(squares.at(book.time)))",
    apply: (flow, squares) => flow / Math.sqrt(squares),
  },
  per_depth: {
    words: "scaled by the depth of the book",
    code: `ratio(flow.at(book.time), ${NEAR_DEPTH})`,
    apply: (flow, _, depth) => flow / depth,
  },
  surge: {
    words: "above their slower average",
    second: { name: "slowFlow", halfLives: 4, code: "amount / 4", of: (amount) => amount / 4 },
    code: "flow.at(book.time) - slowFlow.at(book.time)",
    apply: (flow, slow) => flow - slow,
  },
  delayed: {
    words: "leaving out the very latest",
    second: { name: "latest", halfLives: 0.5, code: "amount", of: (amount) => amount },
    code: "flow.at(book.time) - latest.at(book.time)",
    apply: (flow, latest) => flow - latest,
  },
} satisfies Record<string, Form>;

export type FormName = keyof typeof forms;
export const FORMS: Readonly<Record<FormName, Form>> = forms;
