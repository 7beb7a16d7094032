import { namesOf, type Snippet, USUAL_S } from "./snippet.js";

/** A state of the market, with which a signal can interact. It is about 0 when all is as usual. */
export interface State {
  /** An expression in `book`. */
  readonly value: string;
  readonly needs?: Snippet;
  /** A regime has no direction: what to call the market below and above its usual state. */
  readonly regime?: readonly [low: string, high: string];
  /** A lean points up or down: what it is. */
  readonly lean?: string;
}

/** A flow's recent rate against its rate over ten times as long. */
const rates = (name: string): string[] => [
  `const recent${name} = new DecayedSum(${USUAL_S / 10});`,
  `const usual${name} = new DecayedSum(${USUAL_S});`,
];
const excess = (name: string): string =>
  `imbalance(10 * recent${name}.at(book.time), usual${name}.at(book.time))`;

export const NEAR_DEPTH = "book.bidDepth(3) + book.askDepth(3)";

const states = {
  activity: {
    regime: ["quiet", "busy"],
    value: excess("Trades"),
    needs: {
      state: rates("Trades"),
      watch: [
        'if (event.action === "trade") {',
        "  recentTrades.update(event.time, 1);",
        "  usualTrades.update(event.time, 1);",
        "}",
      ],
    },
  },
  volatility: {
    regime: ["calm", "volatile"],
    value: excess("Moves"),
    needs: {
      state: [...rates("Moves"), "let lastMid = NaN;"],
      onBook: [
        "if (book.mid !== lastMid) {",
        "  recentMoves.update(book.time, Math.abs(book.mid - lastMid));",
        "  usualMoves.update(book.time, Math.abs(book.mid - lastMid));",
        "  lastMid = book.mid;",
        "}",
      ],
    },
  },
  width: {
    regime: ["tight", "wide"],
    value: "imbalance(book.spread, 1.01 * usualSpread.at(book.time))",
    needs: {
      state: [`const usualSpread = new TimeAverage(${USUAL_S});`],
      onBook: ["usualSpread.update(book.time, book.spread);"],
    },
  },
  thickness: {
    regime: ["thin", "thick"],
    value: `imbalance(${NEAR_DEPTH}, usualDepth.at(book.time))`,
    needs: {
      state: [`const usualDepth = new TimeAverage(${USUAL_S});`],
      onBook: [`usualDepth.update(book.time, ${NEAR_DEPTH});`],
    },
  },
  tilt: { lean: "the book's imbalance", value: "imbalance(book.bidDepth(2), book.askDepth(2))" },
  buying: {
    lean: "the direction of trading",
    value: "netBuys.at(book.time)",
    needs: {
      state: ["const netBuys = new DecayedSum(10);"],
      watch: ['if (event.action === "trade") netBuys.update(event.time, event.sign);'],
    },
  },
  trend: {
    lean: "the mid's trend",
    value: "book.mid - averageMid.at(book.time)",
    needs: {
      state: ["const averageMid = new TimeAverage(10);"],
      onBook: ["averageMid.update(book.time, book.mid);"],
    },
  },
} satisfies Record<string, State>;

export type StateName = keyof typeof states;
export const STATES: Readonly<Record<StateName, State>> = states;
export const STATE_NAMES = namesOf(STATES);
export const REGIMES = STATE_NAMES.filter((name) => STATES[name].regime);

/** How a signal meets a state. */
interface Interaction {
  /** In nats: see `costOf`. */
  readonly cost: number;
  /** What the signal is multiplied by where the state is above 0, and elsewhere. Absent, it is the state itself. */
  readonly factors?: readonly [above: number, elsewhere: number];
  /** The state counts as above 0 where it agrees with the signal. */
  readonly byAgreement?: boolean;
  /** The same, as an expression in `signal`. */
  code(state: string): string;
  tag(name: StateName): string;
  words(state: State): string;
}

const onlyWhen = (end: 0 | 1): Pick<Interaction, "cost" | "tag" | "words"> => ({
  cost: 3.8,
  tag: (name) => `when_${STATES[name].regime?.[end]}`,
  words: ({ regime }) => `while the market is ${regime?.[end]}`,
});

const interactions = {
  flip: {
    cost: 3.5,
    factors: [1, -1],
    code: (state) => `${state} > 0 ? signal : -signal`,
    tag: (name) => `by_${name}`,
    words: ({ regime }) => `one way in a ${regime?.[1]} market and the other way in a ${regime?.[0]} one`,
  },
  high: {
    ...onlyWhen(1),
    factors: [1, 0],
    code: (state) => `${state} > 0 ? signal : 0`,
  },
  low: {
    ...onlyWhen(0),
    factors: [0, 1],
    code: (state) => `${state} > 0 ? 0 : signal`,
  },
  with: {
    cost: 4.8,
    factors: [1, 0],
    byAgreement: true,
    code: (state) => `signal * ${state} > 0 ? signal : 0`,
    tag: (name) => `with_${name}`,
    words: ({ lean }) => `when it goes with ${lean}`,
  },
  against: {
    cost: 4.8,
    factors: [0, 1],
    byAgreement: true,
    code: (state) => `signal * ${state} > 0 ? 0 : signal`,
    tag: (name) => `against_${name}`,
    words: ({ lean }) => `unless it goes with ${lean}`,
  },
  times: {
    cost: 4.5,
    code: (state) => `signal * ${state}`,
    tag: (name) => `times_${name}`,
    words: ({ lean }) => `in proportion to ${lean}`,
  },
} satisfies Record<string, Interaction>;

export const INTERACTIONS: Readonly<Record<keyof typeof interactions, Interaction>> = interactions;

export interface Context {
  readonly state: StateName;
  readonly how: keyof typeof interactions;
}

export const CONTEXTS: readonly Context[] = STATE_NAMES.flatMap((state) =>
  (STATES[state].regime ? (["flip", "high", "low"] as const) : (["with", "against", "times"] as const)).map(
    (how) => ({ state, how }),
  ),
);
