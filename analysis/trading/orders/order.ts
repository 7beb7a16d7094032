import type { Liquidity, Side } from "./money.js";

export type FinalState = "filled" | "cancelled" | "replaced" | "rejected" | "expired";
export type OrderState = "new" | "partly_filled" | "pending_cancel" | FinalState;

/** Times are nanoseconds on the market's clock. */
export interface OrderRequest {
  /** Higher than every earlier one. */
  readonly id: number;
  /** Only an entry may add to a position. The others fill no further than to flat. */
  readonly purpose: "entry" | "exit" | "stop" | "close_out";
  readonly side: Side;
  readonly lots: number;
  /** The worst price that it accepts. Without one it is a market order. */
  readonly limit?: number;
  /** It sleeps until the market trades at this price or beyond. */
  readonly stop?: number;
  readonly expiresAt?: number;
}

export interface OwnOrder extends OrderRequest {
  readonly state: OrderState;
  /** Lots not yet filled. */
  readonly left: number;
}

export interface Fill {
  readonly time: number;
  readonly order: OrderRequest;
  readonly liquidity: Liquidity;
  readonly price: number;
  readonly lots: number;
  /** Just before the fill. */
  readonly mid: number;
  /** The best price on offer to a taker, and a maker's own. */
  readonly touch: number;
}

export function isOpen({ state }: OwnOrder): boolean {
  return state === "new" || state === "partly_filled" || state === "pending_cancel";
}

export function typeOf({ limit, stop }: OrderRequest): "market" | "limit" | "stop" | "stop_limit" {
  if (stop === undefined) return limit === undefined ? "market" : "limit";
  return limit === undefined ? "stop" : "stop_limit";
}
