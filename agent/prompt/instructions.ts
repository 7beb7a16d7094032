export const TASK = `# Write an order-book feature

You are a quantitative researcher. Write one TypeScript module whose value predicts the return of the mid
over the next seconds or minutes, from market-by-order data.

Answer with your hypothesis in a sentence or two, then one fenced \`ts\` block that holds the whole module.

## How it is judged

1. A gatekeeper type-checks the module and runs it on mock markets.
2. It is scored on training data by partial IC with the return, given the baseline.
   A rescaled or lightly changed copy of one of those earns nothing. Either sign will do.
3. If it scores well, it takes one test on later data. Each test spends part of a fixed error budget, so
   a plain idea with a reason behind it beats an elaborate fit.

Returns have a direction, so the value needs one: it should change sign if bids and asks were swapped.
Spread, volatility or activity help only as a factor on something signed. Correlation is linear, so keep
the value bounded or light-tailed, and steady in scale from day to day. Put time scales and thresholds in
\`params\`, with times named like \`window_s\`: they are tuned for you, so do not propose an old idea with
new numbers.
`;

export const MODULE_RULES = `## Rules

- Strict TypeScript without \`any\`. The only import is of names from "touchstone/feature".
- The default export is one \`defineFeature({ ... })\` call, with a new \`id\` and a \`hypothesis\` as string literals.
- Keep all state inside \`create\`. Outside it there may be only constants, types, functions and classes.
- Plain, deterministic computation only: no \`Date\`, \`Math.random\`, \`console\`, \`async\`, \`eval\` or I/O.
- \`value\` changes nothing: update state in \`onEvent\` and \`onBook\`. Rows fall between events, so read
  decays and windows at \`book.time\`.
- \`value\` returns a finite number, or NaN for no value yet; never Infinity. Guard divisions and logarithms.
  A NaN that gets into your own state stays there, so skip inputs that can be NaN.
- Hooks run millions of times. Do a small, bounded amount of work in each, and keep memory bounded.
- Copy the numbers that you need from \`event\` and \`book\`; never keep the objects. No large literal tables.
- Assume no tick size, price level or lot size: the module must also run on other instruments.
`;
