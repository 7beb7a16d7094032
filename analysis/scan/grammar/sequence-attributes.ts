import { type Attribute, type Formula, PLAUSIBLE, UNUSUAL } from "./attribute.js";

/** Seconds since the latest `action` whose sign is the event's own, or with `-` the opposite. */
function since(name: string, action: string, relation: "" | "-"): Formula {
  const last = `last${name}`;
  return {
    type: "real",
    value: `since${name}`,
    needs: {
      state: [`const ${last} = { buy: NaN, sell: NaN };`],
      watch: [
        `const since${name} = event.time - (${relation}event.sign > 0 ? ${last}.buy : ${last}.sell);`,
        `if (event.action === "${action}" && event.sign > 0) ${last}.buy = event.time;`,
        `if (event.action === "${action}" && event.sign < 0) ${last}.sell = event.time;`,
      ],
    },
  };
}

function repeats(name: string, of: string): Formula {
  const own = [`const same${name} = ${of} === last${name};`, `last${name} = ${of};`];
  return { type: "flag", value: `same${name}`, needs: { state: [`let last${name} = NaN;`], own } };
}

/** When the event came, and what came before it. */
export const SEQUENCE_ATTRIBUTES = {
  pause_s: {
    type: "real",
    meaning: "pause in seconds since the last of its kind",
    tags: ["burst", "lone"],
    cost: PLAUSIBLE,
    value: "pause",
    needs: {
      state: ["let lastTime = NaN;"],
      own: ["const pause = event.time - lastTime;", "lastTime = event.time;"],
    },
  },
  since_trade_s: {
    type: "real",
    meaning: "time in seconds since the last trade",
    tags: ["post_trade", "unprompted"],
    cost: PLAUSIBLE,
    value: "sinceTrade",
    needs: {
      state: ["let tradedAt = NaN;"],
      watch: [
        "const sinceTrade = event.time - tradedAt;",
        'if (event.action === "trade") tradedAt = event.time;',
      ],
    },
  },
  since_hit_s: {
    ...since("Hit", "trade", "-"),
    meaning: "time in seconds since a trade against its side",
    tags: ["post_hit", "unhit"],
    cost: PLAUSIBLE,
  },
  since_push_s: {
    ...since("Push", "trade", ""),
    meaning: "time in seconds since a trade in its direction",
    tags: ["post_push", "unpushed"],
    cost: PLAUSIBLE,
  },
  since_add_s: {
    ...since("Add", "add", ""),
    meaning: "time in seconds since an add on its side",
    tags: ["post_add", "long_after_add"],
    cost: UNUSUAL,
  },
  since_cancel_s: {
    ...since("Cancel", "cancel", ""),
    meaning: "time in seconds since a cancel on its side",
    tags: ["post_cancel", "long_after_cancel"],
    cost: UNUSUAL,
  },
  since_opposite_add_s: {
    ...since("OppositeAdd", "add", "-"),
    meaning: "time in seconds since an add on the other side",
    tags: ["post_opposite_add", "long_after_opposite_add"],
    cost: UNUSUAL,
  },
  since_opposite_cancel_s: {
    ...since("OppositeCancel", "cancel", "-"),
    meaning: "time in seconds since a cancel on the other side",
    tags: ["post_opposite_cancel", "long_after_opposite_cancel"],
    cost: UNUSUAL,
  },
  place_after_trade: {
    type: "whole",
    meaning: "place among those of its kind since the last trade",
    tags: ["first_response", "late_response"],
    cost: UNUSUAL,
    value: "place",
    needs: {
      state: ["let place = NaN;"],
      watch: ['if (event.action === "trade") place = 0;'],
      own: ["place++;"],
    },
  },
  clock_s: {
    type: "real",
    meaning: "fraction of the clock's second",
    tags: ["on_the_second", "late_in_second"],
    cost: UNUSUAL,
    value: "event.time % 1",
  },
  run: {
    type: "whole",
    meaning: "place in a run on one side",
    tags: ["run_opening", "streak"],
    cost: PLAUSIBLE,
    value: "run",
    needs: {
      state: ["let run = 0;", "let runSign = 0;"],
      own: ["run = event.sign === runSign ? run + 1 : 1;", "runSign = event.sign;"],
    },
  },
  same_size: {
    ...repeats("Size", "$size"),
    meaning: "it repeats the size of the last of its kind",
    tags: ["new_size", "same_size"],
    cost: PLAUSIBLE,
  },
  same_price: {
    ...repeats("Price", "event.price"),
    meaning: "it repeats the price of the last of its kind",
    tags: ["new_price", "same_price"],
    cost: UNUSUAL,
  },
  same_clip: {
    type: "flag",
    meaning: "it repeats the size of one of the last three of its kind on its side",
    tags: ["new_clip", "repeated_clip"],
    cost: UNUSUAL,
    value: "sameClip",
    needs: {
      state: ["const bidClips = [NaN, NaN, NaN];", "const askClips = [NaN, NaN, NaN];"],
      own: [
        "const clips = event.sign > 0 ? bidClips : askClips;",
        "const sameClip = clips.includes($size);",
        "clips[2] = clips[1];",
        "clips[1] = clips[0];",
        "clips[0] = $size;",
      ],
    },
  },
} satisfies Record<string, Attribute>;
