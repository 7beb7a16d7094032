import type { FeatureModule } from "../replay/runtime/feature-module.js";

const HASH_DIGITS = 16;

/** Built-in features that were rewritten and give the same values: how the released source's hash begins, and today's. */
const REWRITES = new Set([
  "0b0887a42a7c6e99 4bd92dea4e53bd74", // add_intensity
  "fc24d65a4ef7fc26 87259746263f6dc2", // bar_money_flow
  "d3b45aefe6b1c805 708dedc174d4b4b9", // bar_rejection
  "0e9ee7443eb2fb59 3b609f4e6c458fe2", // bar_rsi
  "8be069ca056b03a3 73edf2e6b4706233", // bar_trend
  "099a43a89daa3c08 eba059ca828d669d", // cancel_intensity
  "b4e6264812e7f567 657c6d4a77c3094c", // fleeting_orders
  "9ff85c242c46384e ce6de5fe3ccf3625", // front_cancels
  "29e20fd4c049959a 9a4c9d5424ef7c71", // iceberg_refills
  "5614ec0c10e3fccf dc79fe5b0e9bb928", // large_trade_pressure
  "92c115ea039881bb dc7180b9dfa2d6b6", // price_impact
  "27257c4864b221cd 520f3ee5c4deef4b", // queue_depletion
  "939cb231d13ad103 3fceb49849202357", // repricing
  "141eae581e19112e b1ce42f892e31364", // sign_persistence
  "8db999514cf9439e e02f1a7c8a3c0433", // stale_fills
  "23faba6a57752de4 2d017a5ef9991d29", // sweep_pressure
  "3ddcda30bd5ee76b 587bf416584449be", // trade_imbalance
  "97ac813d9662389e 097e6684f1263521", // trade_pressure
  "71fb5ea024344095 a1942c1af3a4946e", // vwap_distance
]);

/** Whether what was fitted on the source with this hash holds for a module. */
export function standsFor({ sourceHash }: FeatureModule, hash: string): boolean {
  return (
    sourceHash === hash || REWRITES.has(`${hash.slice(0, HASH_DIGITS)} ${sourceHash.slice(0, HASH_DIGITS)}`)
  );
}
