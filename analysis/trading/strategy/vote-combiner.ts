import type { Vote } from "./thresholds.js";

export type VotingRule = "unanimous" | "majority" | "any" | "sharpe";

/** Makes one vote of several, row by row. */
export type VoteCombiner = (votes: readonly Vote[], timeS: number, mid: number) => Vote;

/** `halfLifeS` is how fast the `sharpe` rule forgets. */
export function createVoteCombiner(rule: VotingRule, members: number, halfLifeS: number): VoteCombiner {
  if (rule === "sharpe") return weighBySharpe(members, halfLifeS);
  const needed = { unanimous: members, majority: Math.floor(members / 2) + 1, any: 1 }[rule];
  return (votes) => {
    let buyers = 0;
    let sellers = 0;
    for (const vote of votes) {
      if (vote > 0) buyers++;
      else if (vote < 0) sellers++;
    }
    return (Number(buyers >= needed) - Number(sellers >= needed)) as Vote;
  };
}

/**
 * A member's return at a row is its last vote times the change of the mid since. Its weight is the Sharpe
 * ratio of those returns, or nothing if they lose. A side needs half of all the weight.
 */
function weighBySharpe(members: number, halfLifeS: number): VoteCombiner {
  const records = Array.from({ length: members }, () => ({ vote: 0, sum: 0, squares: 0 }));
  let rows = 0;
  let last: { timeS: number; mid: number } | undefined;
  return (votes, timeS, mid) => {
    const kept = last ? 0.5 ** ((timeS - last.timeS) / halfLifeS) : 0;
    const move = last ? mid - last.mid : 0;
    rows = rows * kept + (last ? 1 : 0);
    last = { timeS, mid };
    let total = 0;
    let balance = 0;
    records.forEach((record, i) => {
      record.sum = record.sum * kept + record.vote * move;
      record.squares = record.squares * kept + (record.vote * move) ** 2;
      record.vote = votes[i];
      if (record.sum <= 0 || record.squares === 0) return;
      // Returns that never vary would otherwise weigh infinitely much.
      const spread = Math.max(rows * record.squares - record.sum ** 2, 1e-6 * record.squares);
      const weight = record.sum / Math.sqrt(spread);
      total += weight;
      balance += weight * record.vote;
    });
    return total > 0 && Math.abs(balance) >= total / 2 ? (Math.sign(balance) as Vote) : 0;
  };
}
