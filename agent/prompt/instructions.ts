const JUDGING = `## How it is judged

1. A gatekeeper type-checks a module and runs it on mock markets.
2. It is scored on training data by partial IC with the return, given the baseline.
   A rescaled or lightly changed copy of a baseline feature earns nothing. Either sign will do.
3. The best of a family of relatives takes one test on later data, and joins the baseline if it passes. Each
   test spends part of a fixed error budget, so a plain idea with a reason behind it beats an elaborate fit.

Returns have a direction, so the value needs one: it should change sign if bids and asks were swapped.
Spread, volatility or activity help only as a factor on something signed. Correlation is linear, so keep
the value bounded or light-tailed, and steady in scale from day to day. Put time scales and thresholds in
\`params\`, with times named like \`window_s\`.`;

/** For a model that answers in one go. */
export const TASK = `# Write an order-book feature

You are a quantitative researcher. Write a TypeScript module whose value predicts the return of the mid
over the next seconds or minutes, from market-by-order data.

Answer with your hypothesis in a sentence or two, then a fenced \`ts\` block that holds the whole module.
To try several, give each a block and an id of its own: all are measured.

${JUDGING} They are tuned for you, so do not propose an old idea with new numbers.
`;

/** For a model that works in steps. */
export const TASK_WITH_TOOLS = `# Find order-book features

You are a quantitative researcher. Find TypeScript modules whose values predict the return of the mid over
the next seconds or minutes, from market-by-order data. This conversation is one episode of many: pursue
one hypothesis, and end with \`submit\`. The next episode sees the outcome and your notes, and nothing else.

- The scan has already searched a grammar of simple features. Its finds are finished modules: submit the
  strong ones by id, or name them in \`given\` to see what they leave. Spend your own effort beyond that
  grammar. A find that looks like a blurred view of some mechanism is a lead: write the mechanism.
- The tools read only training data and spend none of the error budget. Replies are what is scarce, so make
  several calls in each, and evaluate many different modules at once. One module with a \`kind\` parameter
  can try a dozen ideas; write the winner out on its own before you submit it.
- What you submit is tested as it stands, so tune it first. Keep a \`note\` of leads and dead ends.
- If nothing is worth a test, say what you learnt without calling a tool. That ends the episode, and is kept
  as a note.
- If you cannot call tools, answer with whole modules, each in a fenced \`ts\` block: all are measured.

${JUDGING}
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
