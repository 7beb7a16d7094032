import type { ChainLink } from "../../engine/rows/chain/chain.js";
import type { Leg } from "./plan-legs.js";

/** Without the files that start at or after `end`, so that nothing cached or recorded depends on them. */
export function legBefore<Some extends Leg>(leg: Some, end: bigint): Some {
  const { chain, related } = leg;
  const isEarly = ({ from }: Pick<ChainLink, "from">): boolean => BigInt(from) < end;
  const books = Object.entries(related ?? {}).map(
    ([name, book]) =>
      [name, { ...book, legs: book.legs.filter(isEarly).map((each) => legBefore(each, end)) }] as const,
  );
  const closesAt = chain?.closesAt && isEarly({ from: chain.closesAt }) ? chain.closesAt : undefined;
  return {
    ...leg,
    ...(chain && { chain: { ...chain, links: chain.links.filter(isEarly), closesAt } }),
    ...(related && { related: Object.fromEntries(books) }),
  };
}
